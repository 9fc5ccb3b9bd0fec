import { MAX_READ, UNREAD } from '../errors/issues';
import { isWholeNumber } from '../support/scalars';
import { getOwn, isPlainObject, mapValues, memoize, scalarText, type Path } from '../support/values';
import { fromLargeNumber, toBigInt, toDate, type Conversion } from './scalar';
import {
  ANY,
  branchesFor,
  declares,
  hasPart,
  memberShape,
  type InputIssue,
  type Members,
  type Shape,
} from './shape';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** A JSON text's value, with each long integer as the string of its digits. */
export function parseKeepingDigits(text: string): unknown {
  return JSON.parse(
    text.replace(STRING_OR_NUMBER, (token) => (/^-?\d{16,}$/.test(token) ? `"${token}"` : token)),
  );
}

/** A copy of `value` with a bigint for each number beyond 2^53 that has its digits at the same place in `digits`. */
export function withExactIntegers(value: unknown, digits: unknown): unknown {
  if (typeof value === 'number') {
    const isLarge = Number.isFinite(value) && !Number.isSafeInteger(value);
    return isLarge && typeof digits === 'string' && /^-?\d+$/.test(digits) && Number(digits) === value
      ? BigInt(digits)
      : value;
  }
  if (Array.isArray(value)) return value.map((item, at) => withExactIntegers(item, getOwn(digits, at)));
  if (!isPlainObject(value)) return value;
  return mapValues(value, (member, key) => withExactIntegers(member, getOwn(digits, key)));
}

/** Whether a shape has, at any depth, one of the two types that JSON lacks. */
const needsConverting = memoize((root: Shape): boolean =>
  hasPart(root, ({ types = [] }) => types.includes('date') || types.includes('bigint')),
);

type Visits = readonly (readonly [name: string, shape: Shape | undefined])[];

/** The members that need converting, or null for all that were sent. Skipping the rest speeds up the "dated POST" load. */
const membersToVisit = memoize(({ names, shapeOf, rest }: Members): Visits | null =>
  rest && needsConverting(rest())
    ? null
    : names.map((name) => [name, shapeOf(name)] as const).filter(([, shape]) => needsConverting(shape)),
);

type Key = Path[number];
type Issues = InputIssue[];

/** One walk over a value. `path` is where it stands now. */
interface Walk {
  readonly path: Key[];
  readonly hasExactIntegers: boolean;
}

function convertString(text: string, { types = [], values, open }: Shape): Conversion | undefined {
  if (open || types.includes('string') || values?.includes(text)) return undefined;
  if (types.includes('bigint') && (isWholeNumber(text) || types.length === 1)) return toBigInt(text);
  const date = types.includes('date') ? toDate(text) : undefined;
  // A union's branch that converts for itself may take what we cannot read.
  return date?.refusal && types.includes('own') ? undefined : date;
}

function convertNumber(sent: number | bigint, shape: Shape, walk: Walk): Conversion | undefined {
  const { types = [], values, open } = shape;
  const isSmall = Math.abs(Number(sent)) <= Number.MAX_SAFE_INTEGER;
  const hasNumber = types.includes('number') || types.includes('int') || values?.includes(sent);
  if (types.includes('bigint') && !((open ?? hasNumber) && (isSmall || typeof sent === 'number')))
    return toBigInt(sent);
  if (isSmall || !walk.hasExactIntegers) return undefined;
  if (!open && (hasNumber || shape.isOwnNumber)) return fromLargeNumber(sent);
  return { value: shape.isOwnString && typeof sent === 'bigint' ? String(sent) : Number(sent) };
}

function convertAt(key: Key, value: unknown, shape: Shape | undefined, walk: Walk, issues: Issues): unknown {
  walk.path.push(key);
  // What the schema does not keep cannot fail the request.
  const converted = convert(value, shape ?? ANY, walk, shape ? issues : []);
  walk.path.pop();
  return converted;
}

/** `memberShape` for these objects, remembered. It keeps only declared names, since a caller can send others without end. */
const shapesByName = memoize((objects: readonly Members[]) => {
  const known = new Map<string, Shape>();
  return (name: string): Shape | undefined => {
    const remembered = known.get(name);
    if (remembered) return remembered;
    const shape = memberShape(objects, name);
    if (shape && declares(objects, name)) known.set(name, shape);
    return shape;
  };
});

type Fields = Record<string, unknown>;

function convertListed(object: Fields, visits: Visits, walk: Walk, issues: Issues): Fields {
  let copy: Fields | undefined;
  for (const visit of visits) {
    const member = getOwn(object, visit[0]);
    const converted = convertAt(visit[0], member, visit[1], walk, issues);
    if (!Object.is(converted, member)) (copy ??= { ...object })[visit[0]] = converted;
  }
  return copy ?? object;
}

function convertAll(
  object: Fields,
  shapeOf: (name: string) => Shape | undefined,
  walk: Walk,
  issues: Issues,
): Fields {
  let copy: Fields | undefined;
  for (const name of Object.keys(object)) {
    const member = object[name];
    const converted = convertAt(name, member, shapeOf(name), walk, issues);
    if (!Object.is(converted, member)) (copy ??= { ...object })[name] = converted;
  }
  return copy ?? object;
}

function convertMembers(object: Fields, { objects }: Shape, walk: Walk, issues: Issues): Fields {
  if (!objects) return convertAll(object, () => ANY, walk, issues);
  const branches = branchesFor(objects, (name) => scalarText(getOwn(object, name)));
  const only = branches.length === 1 && !walk.hasExactIntegers ? branches[0] : undefined;
  const visits = only && membersToVisit(only);
  if (visits) return convertListed(object, visits, walk, issues);
  const shapeOf =
    branches === objects ? shapesByName(objects) : (name: string) => memberShape(branches, name);
  return convertAll(object, shapeOf, walk, issues);
}

function convertItems(items: unknown[], { item }: Shape, walk: Walk, issues: Issues): unknown[] {
  let copy: unknown[] | undefined;
  for (let index = 0; index < items.length; index += 1) {
    const converted = convertAt(index, items[index], item?.(index) ?? ANY, walk, issues);
    if (!Object.is(converted, items[index])) (copy ??= [...items])[index] = converted;
  }
  return copy ?? items;
}

function convert(value: unknown, shape: Shape, walk: Walk, all: Issues): unknown {
  const issues = shape.hasFallback ? [] : all;
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint') {
    const conversion =
      typeof value === 'string' ? convertString(value, shape) : convertNumber(value, shape, walk);
    if (!conversion?.refusal) return conversion ? conversion.value : value;
    const sent = typeof value === 'bigint' ? Number(value) : value;
    const isListed = issues.length < MAX_READ;
    issues.push(isListed ? { path: [...walk.path], ...conversion.refusal, value: sent, shape } : UNREAD);
    return sent;
  }
  if (Array.isArray(value))
    return (shape.item ?? walk.hasExactIntegers) ? convertItems(value, shape, walk, issues) : value;
  return (shape.objects ?? walk.hasExactIntegers) && isPlainObject(value)
    ? convertMembers(value, shape, walk, issues)
    : value;
}

/**
 * A JSON value with the dates and bigints that its shape wants, since JSON has none. An integer is refused where the
 * shape names a number that cannot hold it. What changes is copied, so `req.body` stays as it was sent.
 */
export function convertJson(
  value: unknown,
  shape: Shape,
  path: Path,
  issues: Issues,
  hasExactIntegers = false,
): unknown {
  return hasExactIntegers || needsConverting(shape)
    ? convert(value, shape, { path: [...path], hasExactIntegers }, issues)
    : value;
}
