// A promise or a stream in a property that the schema drops is never read, and its failure would end the process.

import { ignoreFailuresIn } from '../../core/json/ignore-failures';
import { hasPart, type ObjectShape, type Shape } from '../../core/params/shape';
import { isPlainObject, memoize } from '../../core/support/values';

type Properties = Readonly<Record<string, unknown>>;

/** Whether a shape, at its own level, may let a value pass that is no plain scalar or array. */
function mayPassObject({ open, objects, resolve, hasFallback, hasConverter, types }: Shape): boolean {
  return [open, objects, resolve, hasFallback, hasConverter, types?.includes('own')].some(Boolean);
}

/** The names that the schema has checked to hold nothing but scalars, or lists of them. */
const scalarNamesOf = memoize(
  ({ names, shapeOf }: ObjectShape): ReadonlySet<string> =>
    new Set(names.filter((name) => !hasPart(shapeOf(name), mayPassObject))),
);

/** The shape's one kind of object, if all that passes it has been checked by that. */
function onlyObjectOf({ objects, open, hasFallback }: Shape): ObjectShape | undefined {
  if (open ?? hasFallback) return undefined;
  return objects?.length === 1 ? objects[0] : undefined;
}

/**
 * Makes the function that searches objects of one shape, such as the rows of a list. It runs no getter, which could start
 * work that nobody asked for. Looking for one is dear, so a name that has held a plain value in one row is just read.
 */
function searcherFor(shape: Shape, unchecked: unknown[]): (value: unknown) => void {
  const objectShape = onlyObjectOf(shape);
  if (!objectShape) return (value) => gatherUnchecked(value, shape, unchecked);
  const scalarNames = scalarNamesOf(objectShape);
  const plainNames = new Set<string>();

  function readProperty(object: Properties, name: string): unknown {
    if (plainNames.has(name)) return object[name];
    const value: unknown = Object.getOwnPropertyDescriptor(object, name)?.value;
    if (value !== undefined) plainNames.add(name);
    return value;
  }

  return function search(object) {
    if (!isPlainObject(object)) return void unchecked.push(object);
    for (const name in object) {
      const value = scalarNames.has(name) ? undefined : readProperty(object, name);
      if (typeof value !== 'object' || value === null) continue;
      if (objectShape.names.includes(name)) gatherUnchecked(value, objectShape.shapeOf(name), unchecked);
      else unchecked.push(value);
    }
  };
}

function searchItems(
  items: readonly unknown[],
  itemShape: (index: number) => Shape,
  unchecked: unknown[],
): void {
  const firstShape = itemShape(0);
  const searchLikeFirst = searcherFor(firstShape, unchecked);
  items.forEach((item, index) => {
    const shape = itemShape(index);
    if (shape === firstShape) searchLikeFirst(item);
    else gatherUnchecked(item, shape, unchecked);
  });
}

/** Adds to `unchecked` the objects in a value that its schema has dropped, or has not looked into. */
function gatherUnchecked(value: unknown, shape: Shape, unchecked: unknown[]): void {
  if (typeof value !== 'object' || value === null) return;
  const { item, open, hasFallback } = shape;
  const hasCheckedItems = item !== undefined && !open && !hasFallback;
  if (hasCheckedItems && Array.isArray(value)) searchItems(value, item, unchecked);
  else if (onlyObjectOf(shape)) searcherFor(shape, unchecked)(value);
  else unchecked.push(value);
}

/** A dropped property may lead to a store of any size, so the search is in proportion to the result. */
const MIN_VALUES = 10_000;
const VALUES_PER_OBJECT = 20;

/**
 * Does what `ignoreFailuresIn` does, for a result that has passed its schema. Leaving out the properties that the schema
 * has just found to be scalars speeds up the "list of 200" load.
 */
export function ignoreFailuresInDropped(result: unknown, shape: Shape): void {
  const unchecked: unknown[] = [];
  gatherUnchecked(result, shape, unchecked);
  // It is one search for all rows, since they may share an object, such as their parent.
  if (unchecked.length > 0) ignoreFailuresIn(unchecked, MIN_VALUES + unchecked.length * VALUES_PER_OBJECT);
}
