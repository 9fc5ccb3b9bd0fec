// Gives a JSON value the dates and bigints that a schema wants, since JSON has none. An array or an object is
// copied only if something in it changes, so `req.body` stays as it was sent.

import { addIssue } from '../errors/issues';
import { isWholeNumber } from '../support/scalars';
import { getOwn, isPlainObject, memoize, type Path } from '../support/values';
import type { Conversion } from './conversion';
import { toDate } from './dates';
import { bigIntFromNumber, bigIntFromString } from './numbers';
import {
  branchesForJson,
  declares,
  hasPart,
  propertyShape,
  type InputIssue,
  type ObjectShape,
  type Shape,
} from './shape';

type Key = Path[number];
type JsonObject = Record<string, unknown>;

/** Where the walk over a value stands now. It is changed in place, so that a step allocates nothing. */
type WalkedPath = Key[];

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

/** In a union that also takes a number, it stays one. */
function convertNumber(sent: number, { types = [], values, open }: Shape): Conversion | undefined {
  if (!types.includes('bigint')) return undefined;
  const takesNumber =
    open !== undefined || types.includes('number') || types.includes('int') || values?.includes(sent);
  return takesNumber ? undefined : bigIntFromNumber(sent);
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
  path: WalkedPath,
  issues: InputIssue[],
): JsonObject {
  let copy: JsonObject | undefined;
  for (const { name, shape } of properties) {
    const value = getOwn(object, name);
    const converted = convertChild(name, value, shape, path, issues);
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

function convertObject(
  object: JsonObject,
  objects: readonly ObjectShape[],
  path: WalkedPath,
  issues: InputIssue[],
): JsonObject {
  const branches = branchesForJson(objects, object);
  const onlyBranch = branches.length === 1 ? branches[0] : undefined;
  const properties = onlyBranch ? propertiesToConvert(onlyBranch) : null;
  if (properties) return convertProperties(object, properties, path, issues);

  // The cache is keyed by the array, and a union that was narrowed down is a new array each time.
  const hasAllBranches = branches === objects;
  if (hasAllBranches) return convertEveryProperty(object, cachedShapeLookup(objects), path, issues);
  return convertEveryProperty(object, (name) => propertyShape(branches, name), path, issues);
}

/** Converts an item or a property. One without a shape is not kept by the schema, so it cannot fail the request. */
function convertChild(
  key: Key,
  value: unknown,
  shape: Shape | undefined,
  path: WalkedPath,
  issues: InputIssue[],
): unknown {
  if (!shape) return value;
  path.push(key);
  const converted = convertValue(value, shape, path, issues);
  path.pop();
  return converted;
}

function convertEveryProperty(
  object: JsonObject,
  shapeOf: (name: string) => Shape | undefined,
  path: WalkedPath,
  issues: InputIssue[],
): JsonObject {
  let copy: JsonObject | undefined;
  for (const name of Object.keys(object)) {
    const value = object[name];
    const converted = convertChild(name, value, shapeOf(name), path, issues);
    if (Object.is(converted, value)) continue;
    copy ??= { ...object };
    copy[name] = converted;
  }
  return copy ?? object;
}

function convertItems(
  items: unknown[],
  item: (index: number) => Shape,
  path: WalkedPath,
  issues: InputIssue[],
): unknown[] {
  let copy: unknown[] | undefined;
  for (let index = 0; index < items.length; index += 1) {
    const converted = convertChild(index, items[index], item(index), path, issues);
    if (Object.is(converted, items[index])) continue;
    copy ??= [...items];
    copy[index] = converted;
  }
  return copy ?? items;
}

function convertScalar(
  value: string | number,
  shape: Shape,
  path: WalkedPath,
  issues: InputIssue[],
): unknown {
  const conversion = typeof value === 'string' ? convertString(value, shape) : convertNumber(value, shape);
  if (!conversion) return value;
  if (!conversion.rejection) return conversion.value;
  addIssue(issues, { path: [...path], ...conversion.rejection, value, shape });
  return value;
}

function convertValue(value: unknown, shape: Shape, path: WalkedPath, allIssues: InputIssue[]): unknown {
  const { item, objects, hasFallback } = shape;
  // A schema with a fallback decides for itself what to do with a bad value.
  const issues = hasFallback ? [] : allIssues;
  if (typeof value === 'string' || typeof value === 'number')
    return convertScalar(value, shape, path, issues);
  if (Array.isArray(value)) return item ? convertItems(value, item, path, issues) : value;
  return objects && isPlainObject(value) ? convertObject(value, objects, path, issues) : value;
}

/**
 * Returns a JSON value with the dates and bigints that its shape wants, and leaves the original as it is. It adds an
 * issue for what cannot be converted.
 */
export function convertJson(value: unknown, shape: Shape, path: Path, issues: InputIssue[]): unknown {
  return needsConverting(shape) ? convertValue(value, shape, [...path], issues) : value;
}
