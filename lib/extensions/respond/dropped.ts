// A `returns` schema may drop a property that holds a promise or a stream. Nobody reads that afterwards, so its failure
// would end the process unless it is given an error handler.

import { ignoreFailuresIn } from '../../core/json/ignore-failures';
import { hasPart, type ObjectShape, type Shape } from '../../core/params/shape';
import { isPlainObject, memoize } from '../../core/support/values';

/** Whether a shape, at its own level, may let a value pass that is no plain scalar or array. */
function mayPassObject({ open, objects, resolve, hasFallback, hasConverter, types }: Shape): boolean {
  return [open, objects, resolve, hasFallback, hasConverter, types?.includes('own')].some(Boolean);
}

/** The names that the schema has checked to hold nothing but scalars, or lists of them. */
const scalarNamesOf = memoize(
  ({ names, shapeOf }: ObjectShape): ReadonlySet<string> =>
    new Set(names.filter((name) => !hasPart(shapeOf(name), mayPassObject))),
);

function ignoreFailuresInProperties(object: object, objectShape: ObjectShape): void {
  const scalarNames = scalarNamesOf(objectShape);
  for (const name in object) {
    if (scalarNames.has(name)) continue;
    // A getter is not run, since that could start work which nobody asked for.
    const value: unknown = Object.getOwnPropertyDescriptor(object, name)?.value;
    if (typeof value !== 'object') continue;
    if (objectShape.names.includes(name)) ignoreFailuresInDropped(value, objectShape.shapeOf(name));
    else ignoreFailuresIn(value);
  }
}

/**
 * Does what `ignoreFailuresIn` does, for a result that has passed its schema. Leaving out the properties that the schema
 * has just found to be scalars speeds up the "list of 200" benchmark.
 */
export function ignoreFailuresInDropped(value: unknown, shape: Shape): void {
  if (typeof value !== 'object' || value === null) return;
  const { item, objects = [], open, hasFallback } = shape;
  if (open ?? hasFallback) return ignoreFailuresIn(value);
  if (item && Array.isArray(value)) {
    return value.forEach((inner, index) => ignoreFailuresInDropped(inner, item(index)));
  }
  const onlyObjectShape = objects.length === 1 ? objects[0] : undefined;
  if (onlyObjectShape && isPlainObject(value)) ignoreFailuresInProperties(value, onlyObjectShape);
  else ignoreFailuresIn(value);
}
