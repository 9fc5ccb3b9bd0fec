import { ANY, declares, hasPart, propertyShape, type ObjectShape, type Shape } from '../../core/params/shape';
import { memoize, safeGet, type Path } from '../../core/support/values';

type Property = readonly [name: string, shape: Shape | undefined];

/** The named properties that may be or have an object. Visiting only those speeds up the "list of 200" load. */
const namedToVisit = memoize((objects: readonly ObjectShape[]): readonly Property[] =>
  [...new Set(objects.flatMap(({ names }) => names))]
    .map((name) => [name, propertyShape(objects, name) ?? ANY] as const)
    .filter(([, shape]) => hasPart(shape, ({ open, objects, resolve }) => open ?? objects ?? resolve)),
);

/** The properties of an object at which the schema may meet another object. */
export function propertiesToVisit(value: object, objects: readonly ObjectShape[]): readonly Property[] {
  const named = namedToVisit(objects);
  const isClosed = objects.length === 1 && !objects[0]?.rest;
  if (isClosed) return named;
  const unnamed = Object.keys(value).filter((name) => !declares(objects, name));
  return [...named, ...unnamed.map((name): Property => [name, propertyShape(objects, name)])];
}

/** `path` is valid only during the call. */
type ObjectTest = (value: object, shape: Shape, path: Path) => boolean;

/** The path of the first object that passes the test, among those at the places that the shape has for objects. */
export function findObject(root: unknown, rootShape: Shape, test: ObjectTest): Path | undefined {
  const path: (string | number)[] = [];

  /** Leaves `path` at the object, if it finds one. */
  function isFoundAt(key: string | number, value: unknown, shape: Shape): boolean {
    path.push(key);
    if (isFoundIn(value, shape)) return true;
    path.pop();
    return false;
  }

  function isFoundIn(value: unknown, shape: Shape): boolean {
    if (typeof value !== 'object' || value === null) return false;
    const { item, objects } = shape;
    if (Array.isArray(value))
      return item !== undefined && value.some((inner, index) => isFoundAt(index, inner, item(index)));
    if (test(value, shape, path)) return true;
    if (!objects) return false;
    return propertiesToVisit(value, objects).some(
      ([name, inner]) => inner && isFoundAt(name, safeGet(value, name), inner),
    );
  }
  return isFoundIn(root, rootShape) ? path : undefined;
}

export const namesIn = ({ objects = [] }: Shape): string[] => objects.flatMap(({ names }) => names);
