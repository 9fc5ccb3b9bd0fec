import { isRecord, peek, type Path } from '../../support/values';
import type { Adapter, IssueReader, Outcome, Raw } from '../adapter';
import type { FieldIssue, ValidatorName } from '../field-issue';
import { byBranch, nearestBranch } from '../nearest';
import { fieldIssue } from '../read-issue';
import { ANY, objectOf, scalar, tupleOf, unionOf, type Shape } from '../shape';

/** What `describe()` gives. */
interface Described {
  readonly type: string;
  readonly flags?: Raw;
  readonly preferences?: Raw;
  readonly allow?: readonly unknown[];
  readonly keys?: Readonly<Record<string, Described>>;
  readonly patterns?: readonly unknown[];
  readonly items?: readonly Described[];
  readonly ordered?: readonly Described[];
  readonly matches?: readonly { readonly schema?: Described }[];
}

interface Joi {
  describe(): Described;
  validate(input: unknown, options: object): { readonly error?: unknown };
  validateAsync(input: unknown, options: object): Promise<unknown>;
}

/** Joi converts scalars for itself, so all that is learnt is where the lists and the objects are. */
function plainShape(described: Described, preferences: Raw): Shape {
  const { type, flags, keys = {}, patterns, items, ordered = [], matches = [] } = described;
  const learn = (inner: Described): Shape => joiShape(inner, preferences);
  switch (type) {
    case 'string':
      return scalar('string');
    case 'number':
    case 'boolean':
    case 'date':
      return scalar('own');
    case 'array':
      return tupleOf(ordered.map(learn), items && unionOf(items.map(learn)), (shape) => shape);
    case 'object': {
      // It refuses other members by default, but does not see those that a `toJSON` adds later.
      const isOpen = patterns ?? flags?.unknown ?? (preferences.allowUnknown && !preferences.stripUnknown);
      return objectOf(
        keys,
        learn,
        () => ANY,
        isOpen ? undefined : preferences.stripUnknown ? 'dropped' : 'unsaid',
      );
    }
    case 'alternatives':
      return unionOf(matches.map(({ schema }) => (schema ? learn(schema) : ANY)));
    default:
      return ANY;
  }
}

const isMarkedOptional = ({ flags = {} }: Described): boolean =>
  flags.presence === 'optional' || 'default' in flags;

function joiShape(described: Described, inherited: Raw = {}): Shape {
  return {
    ...plainShape(described, { ...inherited, ...described.preferences }),
    takesBlank: () => described.allow?.includes('') ?? false,
    isImplied: !isMarkedOptional(described),
    defaultOf: () => described.flags?.default,
  };
}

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
function readIssue({ type, path = [], message, context }: Raw, input: unknown, shape?: Shape): FieldIssue[] {
  const read = fieldIssue(
    {
      path: path as Path,
      rule: BY_TYPE.find(([pattern]) => pattern.test(String(type)))?.[1] ?? 'invalid',
      message: String(message).replace(/ with value ".*"(?= (?:fails to match|matches) the )/s, ''),
      isMissing: peek(context, 'value') === null && String(type).endsWith('.base'),
      minimum: peek(context, 'limit'),
    },
    input,
  );
  if (type !== 'alternatives.match') return [read];
  const mixed = ((peek(context, 'details') ?? []) as Raw[]).flatMap((one) => readIssue(one, input, shape));
  return nearestBranch(read, byBranch(mixed, read, shape));
}

const issuesIn = (error: unknown): unknown => peek(error, 'isJoi') === true && peek(error, 'details');

/** Its standard `validate` drops the kind of each failure, stops at the first, and takes any error for one. */
async function run(schema: Joi, input: unknown): Promise<Outcome> {
  try {
    return { value: await schema.validateAsync(input, { abortEarly: false }) };
  } catch (error) {
    const issues = issuesIn(error);
    if (Array.isArray(issues)) return { issues };
    // `.error(new Error())` words a refusal, unless it has a status of its own. A fault comes from an external rule.
    if (peek(error, 'status') !== undefined || !schema.validate(input, { externals: false }).error)
      throw error;
    return { issues: [{ message: peek(error, 'message') }] };
  }
}

export const joiIssues: IssueReader = {
  ownsIssue: ({ type, context }) => typeof type === 'string' && type.includes('.') && isRecord(context),
  readIssue,
  issuesIn,
};

export const joi: Adapter<Joi> = {
  name: 'joi',
  owns: (value) => peek(value, Symbol.for('@hapi/joi/schema')) !== undefined,
  shapeOf: (schema) => joiShape(schema.describe()),
  run,
  issues: joiIssues,
  isOptional: (schema) => isMarkedOptional(schema.describe()),
  howToDrop: 'return its toJSON() under .prefs({ stripUnknown: true })',
};
