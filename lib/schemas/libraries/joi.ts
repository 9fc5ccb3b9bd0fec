import { remembering } from '../../support/remembering';
import { isRecord, peek, type Path } from '../../support/values';
import { vendorOf, type Adapter, type Raw } from '../adapter';
import type { FieldIssue, ValidatorName } from '../field-issue';
import { valueAt } from '../read-issue';
import { ANY, objectOf, scalar, unionOf, type Shape } from '../shape';

/** What `describe()` gives. */
interface Described {
  readonly type: string;
  readonly flags?: Raw;
  readonly keys?: Readonly<Record<string, Described>>;
  readonly items?: readonly Described[];
  readonly matches?: readonly { readonly schema?: Described }[];
}

interface Joi {
  describe(): Described;
  validateAsync(input: unknown, options: object): Promise<unknown>;
}

/** Joi converts scalars for itself, so all that is learnt is where the lists and the objects are. */
function plainShape({ type, keys, items, matches }: Described): Shape {
  switch (type) {
    case 'string':
      return scalar('string');
    case 'number':
    case 'boolean':
    case 'date':
      return scalar('own');
    case 'array': {
      const item = items ? unionOf(items.map(joiShape)) : ANY;
      return { item: () => item };
    }
    case 'object':
      return objectOf(keys ?? {}, joiShape, () => ANY);
    case 'alternatives':
      return unionOf((matches ?? []).map(({ schema }) => (schema ? joiShape(schema) : ANY)));
    default:
      return ANY;
  }
}

const joiShape = remembering((described: Described): Shape => ({
  ...plainShape(described),
  defaultOf: () => described.flags?.default,
}));

const BY_TYPE: readonly (readonly [RegExp, ValidatorName])[] = [
  [/^(?:any\.required|string\.empty)$/, 'required'],
  [/^any\.only$/, 'not_included'],
  [/^any\.invalid$/, 'included'],
  [/^(?:number|date)\.min$/, 'less_than_threshold'],
  [/^(?:number|date)\.max$/, 'greater_than_threshold'],
  [/\.(?:greater|positive)$/, 'less_than_or_equal_to_threshold'],
  [/\.(?:less|negative)$/, 'greater_than_or_equal_to_threshold'],
  [/\.min$/, 'too_short'],
  [/\.max$/, 'too_long'],
  [/\.length$/, 'length_invalid'],
  [/\.integer$/, 'not_an_integer'],
  [/\.multiple$/, 'multiple_of_invalid'],
  [/\.email$/, 'not_an_email_address'],
  [/^string\.(?!base$)|^date\.format$/, 'invalid_format'],
];

/** One of the `details` of Joi's error. Its message for a pattern quotes the value, which may be a password. */
function readIssue({ type, path, message, context }: Raw, input: unknown): FieldIssue[] {
  const isNull = peek(context, 'value') === null && String(type).endsWith('.base');
  return [
    {
      path: (path ?? []) as Path,
      rule: isNull ? 'required' : (BY_TYPE.find(([pattern]) => pattern.test(String(type)))?.[1] ?? 'invalid'),
      message: String(message).replace(/ with value ".*"(?= (?:fails to match|matches) the )/s, ''),
      value: valueAt(input, (path ?? []) as Path),
    },
  ];
}

export const joi: Adapter<Joi> = {
  name: 'joi',
  owns: (value) => vendorOf(value) === 'joi',
  shapeOf: (schema) => joiShape(schema.describe()),
  // Its standard `validate` drops the kind of each failure, and stops at the first.
  run: (schema, input) =>
    schema.validateAsync(input, { abortEarly: false }).then(
      (value) => ({ value }),
      (error: unknown) => {
        if (peek(error, Symbol.for('express-envelope.error'))) throw error;
        return {
          issues: (peek(error, 'details') as unknown[] | undefined) ?? [{ message: peek(error, 'message') }],
        };
      },
    ),
  ownsIssue: ({ type, context }) => typeof type === 'string' && type.includes('.') && isRecord(context),
  readIssue,
  issuesIn: ({ isJoi, details }) => isJoi === true && details,
};
