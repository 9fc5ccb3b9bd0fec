// Gives each number beyond 2^53 in a JSON body what the schema wants of it: a bigint, its digits, or a rejection. Only
// the paths to those numbers are visited, and an array or an object is copied only if something in it changes.

import { addIssue } from '../../core/errors/issues';
import { asWritten, isLargeNumber, type LargeNumbers } from '../../core/json/large-numbers';
import type { Conversion } from '../../core/params/conversion';
import { fromLargeNumber } from '../../core/params/numbers';
import { branchesForJson, propertyShape, type InputIssue, type Shape } from '../../core/params/shape';
import { getOwn, isPlainObject, type Path } from '../../core/support/values';

type Key = Path[number];

/** Undefined leaves the number as `JSON.parse` gave it. */
function convertNumber(value: number, source: string, shape: Shape): Conversion | undefined {
  const { types = [], values, open, isOwnNumber, isOwnString } = shape;
  const sent = asWritten(value, source);
  const hasDigits = typeof sent === 'bigint';
  const declaresNumber = types.includes('number') || types.includes('int') || values?.includes(sent);
  if (types.includes('bigint')) {
    if (hasDigits) return { value: sent };
    // `convertJson` rejects it, as it does any number that cannot become a bigint.
    if (!declaresNumber) return undefined;
  }

  const wantsNumber = declaresNumber || isOwnNumber;
  if (wantsNumber && !open) return fromLargeNumber(sent);
  return hasDigits && isOwnString ? { value: String(sent) } : undefined;
}

/** Gives a lookup for the shapes of a value's items or properties. One without a shape is not kept by the schema. */
function shapesIn(value: unknown, { item, objects }: Shape): ((key: Key) => Shape | undefined) | undefined {
  if (Array.isArray(value)) return item && ((key) => (typeof key === 'number' ? item(key) : undefined));
  if (!objects || !isPlainObject(value)) return undefined;
  const branches = branchesForJson(objects, value);
  return (key) => propertyShape(branches, String(key));
}

function convertContents(
  container: unknown,
  numbers: ReadonlyMap<Key, LargeNumbers>,
  shape: Shape,
  path: Path,
  issues: InputIssue[],
): unknown {
  const shapeAt = shapesIn(container, shape);
  if (!shapeAt) return container;

  let copy: object | undefined;
  for (const [key, innerNumbers] of numbers) {
    const innerShape = shapeAt(key);
    if (!innerShape) continue;
    const value = getOwn(container, key);
    const converted = convertLargeNumbers(value, innerNumbers, innerShape, [...path, key], issues);
    if (Object.is(converted, value)) continue;
    copy ??= Array.isArray(container) ? container.slice() : { ...(container as object) };
    Reflect.set(copy, key, converted);
  }
  return copy ?? container;
}

/** Returns a JSON value with its large numbers converted. It adds an issue for one that would silently lose digits. */
export function convertLargeNumbers(
  value: unknown,
  numbers: LargeNumbers,
  shape: Shape,
  path: Path,
  allIssues: InputIssue[],
): unknown {
  // A schema with a fallback decides for itself what to do with a bad value.
  const issues = shape.hasFallback ? [] : allIssues;
  if (typeof numbers !== 'string') return convertContents(value, numbers, shape, path, issues);

  const conversion = isLargeNumber(value) ? convertNumber(value, numbers, shape) : undefined;
  if (!conversion) return value;
  if (!conversion.rejection) return conversion.value;
  addIssue(issues, { path, ...conversion.rejection, value, shape });
  return value;
}
