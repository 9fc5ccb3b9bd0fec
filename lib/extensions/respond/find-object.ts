import { types } from 'node:util';
import { ignoreFailuresIn } from '../../core/json/ignore-failures';
import {
  ANY,
  branchesFor,
  declares,
  hasPart,
  propertyShape,
  type ObjectShape,
  type Shape,
} from '../../core/params/shape';
import { memoize, safeGet, scalarString, type Path } from '../../core/support/values';

type Property = readonly [name: string, shape: Shape | undefined];

/** A getter may make a promise for each reader, so one that we have read needs a handler of ours. */
export function withHandler(value: unknown): unknown {
  if (typeof value === 'object' && types.isPromise(value)) ignoreFailuresIn(value);
  return value;
}

export function readProperty(object: object, name: string): unknown {
  return withHandler(safeGet(object, name));
}

/** Of a union's objects, those whose fixed properties agree with this one. */
export function branchesOf(value: object, objects: readonly ObjectShape[]): readonly ObjectShape[] {
  return branchesFor(objects, (name) => scalarString(readProperty(value, name)));
}

/** Whether a property with fixed values has a fallback, so that its branch also takes an object that disagrees with it. */
const hasFixedFallback = memoize((objects: readonly ObjectShape[]): boolean =>
  objects
    .flatMap(({ names, shapeOf }) => names.map(shapeOf))
    .some(({ values, hasFallback }) => values && hasFallback),
);

const asList = memoize((object: ObjectShape): readonly ObjectShape[] => [object]);

/** The one branch that agrees with an object, or else all of them. It is the same array each time, and so can key a cache. */
export function branchesToVisit(value: object, objects: readonly ObjectShape[]): readonly ObjectShape[] {
  if (objects.length === 1 || hasFixedFallback(objects)) return objects;
  const [first, second] = branchesOf(value, objects);
  return first && !second ? asList(first) : objects;
}

/**
 * The named properties that may hold an object, at any depth. Visiting only those speeds up the "list of 200"
 * benchmark.
 */
const namedPropertiesToVisit = memoize((objects: readonly ObjectShape[]): readonly Property[] =>
  [...new Set(objects.flatMap(({ names }) => names))]
    .map((name) => [name, propertyShape(objects, name) ?? ANY] as const)
    .filter(([, shape]) => hasPart(shape, ({ open, objects, resolve }) => open ?? objects ?? resolve)),
);

/** The properties of an object at which the schema may meet another object. */
export function propertiesToVisit(value: object, objects: readonly ObjectShape[]): readonly Property[] {
  const named = namedPropertiesToVisit(objects);
  const isClosed = objects.length === 1 && !objects[0]?.rest;
  if (isClosed) return named;
  const unnamed = Object.keys(value).filter((name) => !declares(objects, name));
  if (unnamed.length === 0) return named;
  return [...named, ...unnamed.map((name): Property => [name, propertyShape(objects, name)])];
}

/** The walk changes `path` in place, so a test must copy it to keep it. */
type ObjectTest = (value: object, shape: Shape, path: Path) => boolean;

/** Walks a value as deep as its shape describes it, and returns the path of the first object that passes the test. */
export function findObject(root: unknown, rootShape: Shape, test: ObjectTest): Path | undefined {
  const path: (string | number)[] = [];
  let visitedByShape: Map<Shape, Set<object>> | undefined;

  /** Where several branches may fit, the walk follows names that the schema may drop, and those can lead back here. */
  function isFirstVisit(value: object, shape: Shape): boolean {
    visitedByShape ??= new Map();
    const visited = visitedByShape.get(shape) ?? new Set();
    if (visited.has(value)) return false;
    visitedByShape.set(shape, visited.add(value));
    return true;
  }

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
    const branches = branchesToVisit(value, objects);
    if (branches.length > 1 && !isFirstVisit(value, shape)) return false;
    return propertiesToVisit(value, branches).some(
      ([name, innerShape]) => innerShape && isFoundAt(name, readProperty(value, name), innerShape),
    );
  }
  return isFoundIn(root, rootShape) ? path : undefined;
}

/** The names of the properties that a shape declares, in all branches of a union. */
export const namesIn = ({ objects = [] }: Shape): string[] => objects.flatMap(({ names }) => names);
