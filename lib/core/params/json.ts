// Gives a JSON value the dates and bigints that a schema wants, since JSON has none. An array or an object is
// copied only if something in it changes, so `req.body` stays as it was sent.

import { MAX_READ, UNREAD } from '../errors/issues';
import { isWholeNumber } from '../support/scalars';
import { getOwn, isPlainObject, memoize, scalarString, type Path } from '../support/values';
import type { Conversion } from './conversion';
import { toDate } from './dates';
import { bigIntFromNumber, bigIntFromString, fromLargeNumber } from './numbers';
import {
  ANY,
  branchesFor,
  declares,
  hasPart,
  propertyShape,
  type InputIssue,
  type ObjectShape,
  type Shape,
} from './shape';

type Key = Path[number];
type JsonObject = Record<string, unknown>;
type JsonScalar = string | number | bigint;

/** One walk over a value. */
interface Walk {
  /** Where the walk stands now. It is changed in place, so that a step allocates nothing. */
  readonly path: Key[];
  /**
   * Whether the JSON was parsed with its integers beyond 2^53 as bigints, to keep their digits. Each has to become what
   * its shape wants, and they can be anywhere, so then every value is visited.
   */
  readonly hasExactIntegers: boolean;
}

/** Whether a shape has, at any depth, one of the two types that JSON lacks. */
const needsConverting = memoize((root: Shape): boolean =>
  hasPart(root, ({ types = [] }) => types.includes('date') || types.includes('bigint')),
);

function convertString(string: string, { types = [], values, open }: Shape): Conversion | undefined {
  const takesString = open !== undefined || types.includes('string') || values?.includes(string);
  if (takesString) return undefined;
  const isForBigInt = types.includes('bigint') && (isWholeNumber(string) || types.length === 1);
  if (isForBigInt) return bigIntFromString(string);
  if (!types.includes('date')) return undefined;

  const date = toDate(string);
  // A union's branch that converts for itself may take a string that is no ISO date.
  return date.rejection && types.includes('own') ? undefined : date;
}

function convertNumber(sent: number | bigint, shape: Shape, walk: Walk): Conversion | undefined {
  const { types = [], values, open } = shape;
  const isInSafeRange = Math.abs(Number(sent)) <= Number.MAX_SAFE_INTEGER;
  const declaresNumber = types.includes('number') || types.includes('int') || values?.includes(sent);
  if (types.includes('bigint')) {
    // In a union with a number, only a large integer whose digits are known becomes a bigint.
    const takesNumber = open !== undefined || declaresNumber;
    const isLargeAndExact = !isInSafeRange && typeof sent === 'bigint';
    if (!takesNumber || isLargeAndExact) return bigIntFromNumber(sent);
  }
  if (isInSafeRange || !walk.hasExactIntegers) return undefined;

  const wantsNumber = declaresNumber || shape.isOwnNumber;
  if (wantsNumber && !open) return fromLargeNumber(sent);
  const wantsDigits = shape.isOwnString && typeof sent === 'bigint';
  return { value: wantsDigits ? String(sent) : Number(sent) };
}

function convertScalar(value: JsonScalar, shape: Shape, walk: Walk): Conversion | undefined {
  return typeof value === 'string' ? convertString(value, shape) : convertNumber(value, shape, walk);
}

interface Property {
  readonly name: string;
  readonly shape: Shape;
}

/**
 * The properties that need converting, or null if undeclared ones may too. Skipping the others speeds up the
 * "dated POST" benchmark.
 */
const propertiesToConvert = memoize(({ names, shapeOf, rest }: ObjectShape): Property[] | null => {
  if (rest && needsConverting(rest())) return null;
  return names.map((name) => ({ name, shape: shapeOf(name) })).filter(({ shape }) => needsConverting(shape));
});

function convertProperties(
  object: JsonObject,
  properties: Property[],
  walk: Walk,
  issues: InputIssue[],
): JsonObject {
  let copy: JsonObject | undefined;
  for (const { name, shape } of properties) {
    const value = getOwn(object, name);
    const converted = convertChild(name, value, shape, walk, issues);
    if (Object.is(converted, value)) continue;
    copy ??= { ...object };
    copy[name] = converted;
  }
  return copy ?? object;
}

/** Looks up a property's shape, with a cache. It holds only declared names, since a client can send others without end. */
const cachedShapeLookup = memoize((objects: readonly ObjectShape[]) => {
  const cache = new Map<string, Shape>();
  return (name: string): Shape | undefined => {
    const cached = cache.get(name);
    if (cached) return cached;
    const shape = propertyShape(objects, name);
    if (shape && declares(objects, name)) cache.set(name, shape);
    return shape;
  };
});

function convertObject(object: JsonObject, { objects }: Shape, walk: Walk, issues: InputIssue[]): JsonObject {
  if (!objects) return convertEveryProperty(object, () => ANY, walk, issues);

  const branches = branchesFor(objects, (name) => scalarString(getOwn(object, name)));
  const onlyBranch = branches.length === 1 ? branches[0] : undefined;
  const properties = onlyBranch && !walk.hasExactIntegers ? propertiesToConvert(onlyBranch) : null;
  if (properties) return convertProperties(object, properties, walk, issues);

  // The cache is keyed by the array, and a union that was narrowed down is a new array each time.
  const hasAllBranches = branches === objects;
  if (hasAllBranches) return convertEveryProperty(object, cachedShapeLookup(objects), walk, issues);
  return convertEveryProperty(object, (name) => propertyShape(branches, name), walk, issues);
}

/** Converts an item or a property. One without a shape is not kept by the schema, so it cannot fail the request. */
function convertChild(
  key: Key,
  value: unknown,
  shape: Shape | undefined,
  walk: Walk,
  issues: InputIssue[],
): unknown {
  walk.path.push(key);
  const converted = convertValue(value, shape ?? ANY, walk, shape ? issues : []);
  walk.path.pop();
  return converted;
}

function convertEveryProperty(
  object: JsonObject,
  shapeOf: (name: string) => Shape | undefined,
  walk: Walk,
  issues: InputIssue[],
): JsonObject {
  let copy: JsonObject | undefined;
  for (const name of Object.keys(object)) {
    const value = object[name];
    const converted = convertChild(name, value, shapeOf(name), walk, issues);
    if (Object.is(converted, value)) continue;
    copy ??= { ...object };
    copy[name] = converted;
  }
  return copy ?? object;
}

function convertItems(items: unknown[], { item }: Shape, walk: Walk, issues: InputIssue[]): unknown[] {
  let copy: unknown[] | undefined;
  for (let index = 0; index < items.length; index += 1) {
    const converted = convertChild(index, items[index], item?.(index) ?? ANY, walk, issues);
    if (Object.is(converted, items[index])) continue;
    copy ??= [...items];
    copy[index] = converted;
  }
  return copy ?? items;
}

function convertOrReject(value: JsonScalar, shape: Shape, walk: Walk, issues: InputIssue[]): unknown {
  const conversion = convertScalar(value, shape, walk);
  if (!conversion) return value;
  if (!conversion.rejection) return conversion.value;

  const sent = typeof value === 'bigint' ? Number(value) : value;
  // Issues beyond the limit are only counted.
  const isListed = issues.length < MAX_READ;
  issues.push(isListed ? { path: [...walk.path], ...conversion.rejection, value: sent, shape } : UNREAD);
  return sent;
}

function isJsonScalar(value: unknown): value is JsonScalar {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint';
}

function convertValue(value: unknown, shape: Shape, walk: Walk, allIssues: InputIssue[]): unknown {
  // A schema with a fallback decides for itself what to do with a bad value.
  const issues = shape.hasFallback ? [] : allIssues;
  if (isJsonScalar(value)) return convertOrReject(value, shape, walk, issues);
  if (Array.isArray(value)) {
    const visitsItems = shape.item !== undefined || walk.hasExactIntegers;
    return visitsItems ? convertItems(value, shape, walk, issues) : value;
  }
  const visitsProperties = shape.objects !== undefined || walk.hasExactIntegers;
  return visitsProperties && isPlainObject(value) ? convertObject(value, shape, walk, issues) : value;
}

/**
 * Returns a JSON value with the dates and bigints that its shape wants, and leaves the original as it is. It adds an
 * issue for what cannot be converted, and for an integer that is too long for the number that the shape asks for.
 */
export function convertJson(
  value: unknown,
  shape: Shape,
  path: Path,
  issues: InputIssue[],
  hasExactIntegers = false,
): unknown {
  if (!hasExactIntegers && !needsConverting(shape)) return value;
  return convertValue(value, shape, { path: [...path], hasExactIntegers }, issues);
}
