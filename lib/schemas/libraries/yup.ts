import { remembering } from '../../support/remembering';
import { isRecord, own, peek, splitPath } from '../../support/values';
import { vendorOf, type Adapter, type Raw } from '../adapter';
import { threshold, type FieldIssue, type ValidatorName } from '../field-issue';
import { rulesFrom, valueAt } from '../read-issue';
import { ANY, objectOf, scalar, type Shape } from '../shape';

/** A Yup schema shows its parts as members. */
interface Yup {
  readonly type: string;
  readonly spec: Raw;
  readonly fields?: Readonly<Record<string, Yup>>;
  readonly innerType?: Yup;
  validate(input: unknown, options: object): Promise<unknown>;
}

/** Yup converts scalars for itself, so all that is learnt is where the lists and the objects are. */
function plainShape({ type, spec, fields, innerType }: Yup): Shape {
  switch (type) {
    case 'string':
      return scalar('string');
    case 'number':
    case 'boolean':
    case 'date':
      return scalar('own');
    case 'array':
    case 'tuple':
      return {
        item(index) {
          const item = innerType ?? (own(spec.types, index) as Yup | undefined);
          return item ? yupShape(item) : ANY;
        },
      };
    case 'object':
      return objectOf(fields ?? {}, yupShape, () => ANY);
    default:
      return ANY;
  }
}

/** A field may be a reference to another, which has no `spec`. */
const yupShape = remembering((schema: Yup): Shape =>
  'spec' in schema ? { ...plainShape(schema), defaultOf: () => schema.spec.default } : ANY,
);

const byType = rulesFrom({
  required: 'required optionality nullable',
  not_included: 'oneOf',
  included: 'notOneOf',
  length_invalid: 'length',
  not_an_integer: 'integer',
  not_an_email_address: 'email',
  invalid_format: 'matches url uuid datetime',
});

function isYupError({ name, inner, errors: messages }: Raw): boolean {
  return name === 'ValidationError' && Array.isArray(inner) && Array.isArray(messages);
}

/** Yup's error is its one failure, or holds them all. */
function issuesIn(error: Raw): Raw[] | undefined {
  if (!isYupError(error)) return undefined;
  const inner = error.inner as Raw[];
  return inner.length > 0 ? inner : [error];
}

function boundRule(isMinimum: boolean, params: unknown): ValidatorName {
  const value = peek(params, 'value');
  if (typeof value === 'string' || Array.isArray(value)) return isMinimum ? 'too_short' : 'too_long';
  return threshold(isMinimum, (peek(params, 'more') ?? peek(params, 'less')) !== undefined);
}

/** Its message for a wrong type quotes the value, which may be a password. */
function readIssue({ type, path, message, params }: Raw, input: unknown): FieldIssue[] {
  return [
    {
      path: splitPath(path),
      rule: type === 'min' || type === 'max' ? boundRule(type === 'min', params) : byType(type),
      message: String(message).replace(/(?:, but the final value was| for value): `.*/s, ''),
      value: valueAt(input, splitPath(path)),
    },
  ];
}

export const yup: Adapter<Yup> = {
  name: 'yup',
  owns: (value) => vendorOf(value) === 'yup',
  shapeOf: yupShape,
  // Its standard `validate` drops the kind of each failure.
  run: (schema, input) =>
    schema.validate(input, { abortEarly: false }).then(
      (value) => ({ value }),
      (error: unknown) => {
        const issues = isRecord(error) && issuesIn(error);
        if (!issues) throw error;
        return { issues };
      },
    ),
  ownsIssue: isYupError,
  readIssue,
  issuesIn,
};
