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

/** The shapes of the names that a union's objects declare, as far as they have been sent. */
const declaredShapes = memoize((_objects: readonly Members[]) => new Map<string, Shape | undefined>());

/** `memberShape`, remembered. It keeps only declared names, since a caller can send others without end. */
function rememberedShape(objects: readonly Members[], name: string): Shape | undefined {
  const known = declaredShapes(objects);
  const shape = known.get(name) ?? memberShape(objects, name);
  if (!known.has(name) && declares(objects, name)) known.set(name, shape);
  return shape;
}

function visitsTo(object: object, objects: Shape['objects'], walk: Walk): Visits {
  if (!objects) return Object.keys(object).map((name) => [name, ANY]);
  const branches = branchesFor(objects, (name) => scalarText(getOwn(object, name)));
  const only = branches.length === 1 && !walk.hasExactIntegers ? branches[0] : undefined;
  const shapeOf = branches === objects ? rememberedShape : memberShape;
  return (only && membersToVisit(only)) ?? Object.keys(object).map((name) => [name, shapeOf(branches, name)]);
}

function convertMembers(object: object, { objects }: Shape, walk: Walk, issues: Issues): object {
  let copy: Record<string, unknown> | undefined;
  for (const visit of visitsTo(object, objects, walk)) {
    const member = getOwn(object, visit[0]);
    const converted = convertAt(visit[0], member, visit[1], walk, issues);
    if (!Object.is(converted, member)) (copy ??= { ...object })[visit[0]] = converted;
  }
  return copy ?? object;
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
