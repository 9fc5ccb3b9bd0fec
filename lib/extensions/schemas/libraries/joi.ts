import { issuesInJoiError, joiIssues } from '../../../core/library-errors/issues/joi';
import { ANY, scalar, UNKNOWN_SHAPE, type ObjectShape, type Shape } from '../../../core/params/shape';
import { memoize, safeGet } from '../../../core/support/values';
import { objectOf, tupleOf, type Adapter, type LibraryObject, type RunResult, type Side } from '../adapter';
import { FILE, isFileClass, unionKeepingFiles } from '../files';
import { isLarge } from '../input-size';

/** What `describe()` gives. */
interface Described {
  readonly type: string;
  readonly flags?: LibraryObject;
  readonly preferences?: LibraryObject;
  readonly allow?: readonly unknown[];
  readonly keys?: Readonly<Record<string, Described>>;
  readonly patterns?: readonly { readonly rule: Described }[];
  /** The schemas that only a link leads to. */
  readonly shared?: readonly Described[];
  readonly items?: readonly Described[];
  readonly ordered?: readonly Described[];
  readonly matches?: readonly Condition[];
  readonly whens?: readonly Condition[];
  readonly rules?: readonly { readonly name: string; readonly args?: { readonly constructor?: unknown } }[];
  readonly renames?: readonly { readonly from: unknown }[];
}

/** One of the alternatives, or a `when`. */
interface Condition extends Partial<Record<'schema' | 'then' | 'otherwise', Described>> {
  readonly switch?: readonly Condition[];
}

interface Joi {
  readonly type: string;
  describe(): Described;
  validate(input: unknown, options: object): { readonly error?: unknown };
  validateAsync(input: unknown, options: object): Promise<unknown>;
}

/** Every schema that these conditions may pick. */
function branchesOf(conditions: readonly Condition[] = []): Described[] {
  return conditions.flatMap((condition) => {
    const branches = [condition.schema, condition.then, condition.otherwise, ...branchesOf(condition.switch)];
    return branches.filter((branch) => branch !== undefined);
  });
}

/** What an object does with undeclared properties. Undefined means that the app has asked to keep them. */
function othersOf({ flags, patterns, whens }: Described, preferences: LibraryObject): ObjectShape['others'] {
  const keepsByPreference = preferences.allowUnknown && !preferences.stripUnknown;
  const keepsOthers = patterns ?? flags?.unknown ?? keepsByPreference;
  if (keepsOthers) return undefined;
  if (preferences.stripUnknown) return 'dropped';
  // A `when` may declare more properties.
  return whens ? 'passed' : 'refused';
}

function objectShape(
  described: Described,
  shapeOfChild: (inner: Described) => Shape,
  preferences: LibraryObject,
): Shape {
  const { keys = {}, rules = [] } = described;
  const renames = described.renames?.map(({ from }) => from).filter((from) => typeof from === 'string');
  const { objects } = objectOf(keys, shapeOfChild, () => ANY, othersOf(described, preferences));
  return {
    objects: objects?.map((object) => ({ ...object, renames })),
    wantsInstance: rules.some(({ name }) => name === 'instance'),
  };
}

function isFile({ rules = [] }: Described): boolean {
  return rules.some(({ name, args }) => name === 'instance' && isFileClass(args?.constructor));
}

/** Joi converts scalars for itself, so all that is learnt is where the lists and the objects are. */
function shapeByType(described: Described, side: Side, preferences: LibraryObject): Shape {
  const { type, items, ordered = [], matches = [] } = described;
  const shapeOfChild = (inner: Described): Shape => joiShape(inner, side, preferences);
  switch (type) {
    case 'string':
      return scalar('string');
    case 'number':
    case 'boolean':
    case 'date':
      return { types: ['own'], isOwnNumber: type === 'number' };
    case 'array':
      return tupleOf(
        ordered.map(shapeOfChild),
        items && unionKeepingFiles(items.map(shapeOfChild)),
        (shape) => shape,
      );
    case 'object':
      return side === 'input' && isFile(described) ? FILE : objectShape(described, shapeOfChild, preferences);
    case 'alternatives':
      if (side === 'output') return unionKeepingFiles(branchesOf(matches).map(shapeOfChild));
      // Which branch a condition picks is not known before the input is converted.
      return unionKeepingFiles(matches.map(({ schema }) => (schema ? shapeOfChild(schema) : ANY)));
    default:
      return type === 'link' && side === 'output' ? UNKNOWN_SHAPE : ANY;
  }
}

const isMarkedOptional = ({ flags = {} }: Described): boolean =>
  flags.presence === 'optional' || 'default' in flags;

function joiShape(described: Described, side: Side, inherited: LibraryObject = {}): Shape {
  const preferences = { ...inherited, ...described.preferences };
  const base = shapeByType(described, side, preferences);
  // A response keeps the properties that any condition declares.
  const conditions = side === 'output' ? described.whens : [];
  const conditional = branchesOf(conditions)
    .map((branch) => joiShape(branch, side, preferences))
    .filter(({ objects, item }) => objects ?? item);
  return {
    ...unionKeepingFiles([base, ...conditional]),
    takesBlank: () => described.allow?.includes('') ?? false,
    isOptionalByDefault: !isMarkedOptional(described),
    defaultOf: () => described.flags?.default,
  };
}

const isStackOverflow = (error: unknown): boolean =>
  safeGet(error, 'name') === 'RangeError' && String(safeGet(error, 'message')).includes('call stack');

/** The issues behind an error that is not Joi's own. If the input is not to blame for it, it is thrown again. */
function issuesBehind(error: unknown, schema: Joi, input: unknown): unknown[] {
  if (safeGet(error, 'status') !== undefined) throw error;
  const firstFailure = schema.validate(input, { externals: false }).error;
  // With no failure here, the error came from an external rule.
  if (!firstFailure) throw error;
  // The app has replaced Joi's error by its own, with `.error(new Error())`.
  if (!isStackOverflow(error)) return [{ message: safeGet(error, 'message') }];
  // Joi overflows the stack when it gathers very many issues, but can still name the first.
  const issues = issuesInJoiError(firstFailure);
  if (!Array.isArray(issues)) throw error;
  return issues;
}

/** Null where Joi fails to, as it does for a schema that has a bigint among its values. */
const describe = memoize((schema: Joi): Described | null => {
  try {
    return schema.describe();
  } catch {
    return null;
  }
});

/** How many branches that lead to a link may be tried for one value. */
function branchesToLink({
  type,
  keys = {},
  patterns = [],
  items = [],
  ordered = [],
  matches,
  whens,
  shared = [],
}: Described): number {
  if (type === 'link') return 1;
  const sumOf = (branches: readonly Described[]): number =>
    branches.reduce((sum, branch) => sum + branchesToLink(branch), 0);
  const parts = [
    ...Object.values(keys),
    ...patterns.map(({ rule }) => rule),
    ...ordered,
    ...branchesOf(whens),
    ...shared,
  ];
  return Math.max(sumOf(items), sumOf(branchesOf(matches)), ...parts.map(branchesToLink));
}

/** While it gathers all issues, Joi follows every branch of a recursive union to its end, which takes exponential time. */
const branchesPerLevel = memoize((schema: Joi): number => {
  const described = describe(schema);
  return Math.max(1, described ? branchesToLink(described) : 0);
});

/** Joi's standard `validate` drops the kind of each failure, stops at the first, and takes any error for one. */
async function run(schema: Joi, input: unknown, needsAllIssues: boolean): Promise<RunResult> {
  try {
    const abortEarly = !needsAllIssues && isLarge(input, branchesPerLevel(schema));
    return { value: await schema.validateAsync(input, { abortEarly }) };
  } catch (error) {
    if (needsAllIssues && isStackOverflow(error)) throw error;
    const issues = issuesInJoiError(error);
    return { issues: Array.isArray(issues) ? issues : issuesBehind(error, schema, input) };
  }
}

function shapeOf(schema: Joi, side: Side): Shape {
  const described = describe(schema);
  if (described) return joiShape(described, side);
  return side === 'input' ? joiShape({ type: schema.type }, side) : UNKNOWN_SHAPE;
}

export const joi: Adapter<Joi> = {
  name: 'joi',
  owns: (value) => safeGet(value, Symbol.for('@hapi/joi/schema')) !== undefined,
  shapeOf,
  run,
  issues: joiIssues,
  isOptional: (schema) => isMarkedOptional(schema.describe()),
  writesToInput: true,
  howToDrop: 'return its toJSON() under .prefs({ stripUnknown: true })',
};
