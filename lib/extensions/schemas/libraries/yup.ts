import { threshold, type FieldIssue, type ValidatorName } from '../../../core/errors/issues';
import { ANY, type Shape } from '../../../core/params/shape';
import { ignoreRejection, isRecord, memoize, safeGet, splitPath } from '../../../core/support/values';
import {
  convertsBlank,
  objectOf,
  tupleOf,
  type Adapter,
  type IssueReader,
  type LibraryObject,
} from '../adapter';
import { isLarge } from '../input-size';
import type { IssueSource } from '../issue-budget';
import { fieldIssue, rulesFrom } from '../read-issue';

/** A Yup schema shows its parts as members. */
interface Yup {
  readonly type: string;
  readonly spec: LibraryObject;
  readonly fields?: Readonly<Record<string, Yup>>;
  readonly innerType?: Yup;
  readonly transforms: readonly unknown[];
  readonly conditions?: readonly unknown[];
  resolve(options: object): Yup;
  cast(input: unknown, options: object): unknown;
  validate(input: unknown, options: object): Promise<unknown>;
}

const castBy = (schema: Yup) => (text: string) => {
  const cast = schema.cast(text, { assert: false });
  // A transform of the app's may return a promise, which nobody awaits here.
  ignoreRejection(cast);
  return cast;
};

/** Whether one of the app's transforms makes a list of a text. Others, such as `compact`, throw for one. */
function splitsText(schema: Yup): boolean {
  try {
    return schema.transforms.length > 0 && ['1,2', '[1]'].map(castBy(schema)).some(Array.isArray);
  } catch {
    return false;
  }
}

/** Yup converts scalars for itself, so all that is learnt is where the lists and the objects are. */
function plainShape(schema: Yup): Shape {
  const { type, spec, fields = {}, innerType } = schema;
  switch (type) {
    case 'string':
      return { types: ['string'], isOwnString: !spec.strict && spec.coerce !== false };
    case 'number':
    case 'boolean':
    case 'date':
      return {
        types: ['own'],
        isOwnNumber: type === 'number',
        takesBlank: () => convertsBlank(castBy(schema)),
      };
    case 'array':
      return { ...tupleOf([], innerType, yupShape), types: splitsText(schema) ? ['own'] : undefined };
    case 'tuple':
      return tupleOf(spec.types as Yup[], undefined, yupShape);
    case 'object': {
      const others = spec.noUnknown === undefined ? 'passed' : spec.noUnknown ? 'dropped' : undefined;
      return objectOf(fields, yupShape, () => ANY, others);
    }
    default:
      return ANY;
  }
}

const yupShape = /* @__PURE__ */ memoize((schema: Yup): Shape => {
  const resolve = (value: unknown, parent: unknown): Shape => plainShape(schema.resolve({ value, parent }));
  if (schema.type === 'lazy') return { ...ANY, isOptionalByDefault: true, resolve };
  // A field may be a reference to another, which has no `spec`.
  if (!('spec' in schema)) return ANY;
  return {
    ...plainShape(schema),
    isOptionalByDefault: !('default' in schema.spec),
    defaultOf: () => schema.spec.default,
    resolve: schema.conditions?.length ? resolve : undefined,
  };
});

const byType = rulesFrom({
  required: 'required optionality nullable',
  not_included: 'oneOf',
  included: 'notOneOf',
  length_invalid: 'length',
  not_an_integer: 'integer',
  not_an_email_address: 'email',
  invalid_format: 'matches url uuid datetime',
});

function isYupError({ name, inner, errors: messages }: LibraryObject): boolean {
  return name === 'ValidationError' && Array.isArray(inner) && Array.isArray(messages);
}

/** Yup's error is its one failure, or holds them all. */
function issuesIn(error: LibraryObject): LibraryObject[] | undefined {
  if (!isYupError(error)) return undefined;
  const inner = error.inner as LibraryObject[];
  return inner.length > 0 ? inner : [error];
}

function boundRule(isMinimum: boolean, params: unknown): ValidatorName {
  const value = safeGet(params, 'value');
  if (typeof value === 'string' || Array.isArray(value)) return isMinimum ? 'too_short' : 'too_long';
  return threshold(isMinimum, (safeGet(params, 'more') ?? safeGet(params, 'less')) !== undefined);
}

/** Yup's message for a wrong type quotes the value, which may be a password. */
function readIssue({ type, path, message, params }: LibraryObject, { input }: IssueSource): FieldIssue[] {
  const rule = type === 'min' || type === 'max' ? boundRule(type === 'min', params) : byType(type);
  const text = String(message).replace(
    /(?:, but the final value was| for value|\. The validated value was): `.*/s,
    '',
  );
  const minimum = safeGet(params, 'min');
  return [fieldIssue({ path: splitPath(path), rule, message: text, isMissing: false, minimum }, input)];
}

export const yupIssues: IssueReader = { ownsIssue: isYupError, readIssue, issuesIn };

export const yup: Adapter<Yup> = {
  name: 'yup',
  owns: (value) => safeGet(value, '__isYupSchema__') === true,
  shapeOf: yupShape,
  // Yup's standard `validate` drops the kind of each failure.
  run: (schema, input, needsAll) =>
    schema.validate(input, { abortEarly: !needsAll && isLarge(input), disableStackTrace: true }).then(
      (value) => ({ value }),
      (error: unknown) => {
        const issues = isRecord(error) && issuesIn(error);
        if (!issues) throw error;
        return { issues };
      },
    ),
  issues: yupIssues,
  isOptional: ({ spec }) => 'default' in spec && spec.optional === true,
  howToDrop: 'add .stripUnknown() to the outermost object',
};
