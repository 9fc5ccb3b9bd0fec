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
function searcherFor(shape: Shape): (value: unknown) => void {
  const objectShape = onlyObjectOf(shape);
  if (!objectShape) return (value) => ignoreFailuresInDropped(value, shape);
  const scalarNames = scalarNamesOf(objectShape);
  const plainNames = new Set<string>();

  function readProperty(object: Properties, name: string): unknown {
    if (plainNames.has(name)) return object[name];
    const value: unknown = Object.getOwnPropertyDescriptor(object, name)?.value;
    if (value !== undefined) plainNames.add(name);
    return value;
  }

  return function search(object) {
    if (!isPlainObject(object)) return ignoreFailuresIn(object);
    for (const name in object) {
      const value = scalarNames.has(name) ? undefined : readProperty(object, name);
      if (typeof value !== 'object') continue;
      if (objectShape.names.includes(name)) ignoreFailuresInDropped(value, objectShape.shapeOf(name));
      else ignoreFailuresIn(value);
    }
  };
}

function searchItems(items: readonly unknown[], itemShape: (index: number) => Shape): void {
  const firstShape = itemShape(0);
  const searchLikeFirst = searcherFor(firstShape);
  items.forEach((item, index) => {
    const shape = itemShape(index);
    if (shape === firstShape) searchLikeFirst(item);
    else ignoreFailuresInDropped(item, shape);
  });
}

/**
 * Does what `ignoreFailuresIn` does, for a result that has passed its schema. Leaving out the properties that the schema
 * has just found to be scalars speeds up the "list of 200" load.
 */
export function ignoreFailuresInDropped(value: unknown, shape: Shape): void {
  if (typeof value !== 'object' || value === null) return;
  const { item, open, hasFallback } = shape;
  const hasCheckedItems = item !== undefined && !open && !hasFallback;
  if (hasCheckedItems && Array.isArray(value)) searchItems(value, item);
  else if (onlyObjectOf(shape)) searcherFor(shape)(value);
  else ignoreFailuresIn(value);
}
