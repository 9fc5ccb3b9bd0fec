// Gives a JSON value the dates and bigints that a schema wants, since JSON has none.

import { isWholeNumber } from '../support/scalars';
import { getOwn, isPlainObject, memoize, scalarText, type Path } from '../support/values';
import type { Conversion } from './conversion';
import { toDate } from './dates';
import {
  convertChild,
  convertEveryProperty,
  convertValue,
  type JsonObject,
  type JsonScalar,
  type Walk,
} from './json-walk';
import { bigIntFromNumber, bigIntFromString, fromLargeNumber } from './numbers';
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
  const isSmall = Math.abs(Number(sent)) <= Number.MAX_SAFE_INTEGER;
  const declaresNumber = types.includes('number') || types.includes('int') || values?.includes(sent);
  if (types.includes('bigint')) {
    // In a union with a number, only a large integer whose digits are known becomes a bigint.
    const takesNumber = open !== undefined || declaresNumber;
    const isLargeAndExact = !isSmall && typeof sent === 'bigint';
    if (!takesNumber || isLargeAndExact) return bigIntFromNumber(sent);
  }
  if (isSmall || !walk.hasExactIntegers) return undefined;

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

/** The properties that need converting, or null if any may. Skipping the others speeds up the "dated POST" load. */
const propertiesToConvert = memoize(({ names, shapeOf, rest }: Members): Property[] | null => {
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
const cachedShapeLookup = memoize((objects: readonly Members[]) => {
  const cache = new Map<string, Shape>();
  return (name: string): Shape | undefined => {
    const cached = cache.get(name);
    if (cached) return cached;
    const shape = memberShape(objects, name);
    if (shape && declares(objects, name)) cache.set(name, shape);
    return shape;
  };
});

function convertObject(object: JsonObject, { objects }: Shape, walk: Walk, issues: InputIssue[]): JsonObject {
  if (!objects) return convertEveryProperty(object, () => ANY, walk, issues);

  const branches = branchesFor(objects, (name) => scalarText(getOwn(object, name)));
  const onlyBranch = branches.length === 1 ? branches[0] : undefined;
  const properties = onlyBranch && !walk.hasExactIntegers ? propertiesToConvert(onlyBranch) : null;
  if (properties) return convertProperties(object, properties, walk, issues);

  if (branches === objects) return convertEveryProperty(object, cachedShapeLookup(objects), walk, issues);
  return convertEveryProperty(object, (name) => memberShape(branches, name), walk, issues);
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
  return convertValue(
    value,
    shape,
    { path: [...path], hasExactIntegers, convertScalar, convertObject },
    issues,
  );
}
