import { types } from 'node:util';
import { describeOpaque } from '../../core/json/serialise';
import {
  ANY,
  branchesFor,
  declares,
  hasPart,
  memberShape,
  type Members,
  type Shape,
} from '../../core/params/shape';
import {
  getOwn,
  isRecord,
  isThenable,
  memoize,
  safeGet,
  scalarText,
  type Path,
} from '../../core/support/values';

/** A promise, a Map, a Set, a stream or the like, which JSON would write as `{}`. */
export const hasNoJson = (value: object): boolean =>
  isThenable(value) || (value.constructor !== Object && describeOpaque(value) !== undefined);

/** A copy of a value as a client would get it. What has no JSON stays as it is, for the schema to judge. */
export function jsonOf(given: unknown, copies = new Map<unknown, object>()): unknown {
  if (copies.has(given)) return copies.get(given);
  const toJSON = typeof given === 'object' && safeGet(given, 'toJSON');
  const value: unknown = typeof toJSON === 'function' ? toJSON.call(given, '') : given;
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  if (typeof value === 'function' || typeof value === 'symbol') return undefined;
  if (typeof value !== 'object' || value === null || hasNoJson(value)) return value;
  if (types.isBoxedPrimitive(value)) return value.valueOf();

  // The copy is noted before it is filled, since a member that the schema drops may lead back to it.
  const copy = Array.isArray(value) ? Array.from(value, () => null) : {};
  copies.set(given, copy);
  for (const [name, member] of Object.entries(value)) {
    const json = jsonOf(member, copies);
    if (json !== undefined && name !== '__proto__') Reflect.set(copy, name, json);
  }
  return copy;
}

/**
 * Puts the result's own member in its JSON copy, at a path where the schema has refused the copy. Says whether that
 * changed anything. `placed` has the result's objects that are in the copy by now, which are never written to.
 */
export function restoreMember(copy: unknown, result: unknown, path: Path, placed: Set<unknown>): boolean {
  const key = path.at(-1);
  let [holder, source] = [copy, result];
  for (const step of path.slice(0, -1)) {
    [holder, source] = [getOwn(holder, step), safeGet(source, step)];
    if (holder === source || placed.has(holder)) return false;
  }
  if (key === undefined || typeof holder !== 'object' || holder === null) return false;
  const [current, member] = [getOwn(holder, key), safeGet(source, key)];
  if (member === undefined || Object.is(member, current) || placed.has(current)) return false;
  // A getter is missing from the JSON by accident. A member of the model's own is missing because `toJSON` hides it.
  if (current === undefined && Object.prototype.propertyIsEnumerable.call(source, key)) return false;
  const restored = (current === undefined ? jsonOf(member) : undefined) ?? member;
  if (restored === member) placed.add(member);
  return Reflect.set(holder, key, restored);
}

/** The members that may be or have an object. Visiting only those speeds up the "list of 200" load. */
const membersToVisit = memoize((objects: readonly Members[]) =>
  [...new Set(objects.flatMap(({ names }) => names))]
    .map((name) => [name, memberShape(objects, name) ?? ANY] as const)
    .filter(([, shape]) => hasPart(shape, ({ open, objects, resolve }) => open ?? objects ?? resolve)),
);

type ObjectTest = (value: object, shape: Shape) => boolean;

/** The path of the first object that passes the test, among those at the places that the shape has for objects. */
export function findObject(value: unknown, shape: Shape, test: ObjectTest): Path | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const { item, objects } = shape;
  if (Array.isArray(value)) {
    for (let at = 0; item && at < value.length; at += 1) {
      const below = findObject(value[at], item(at), test);
      if (below) return [at, ...below];
    }
    return undefined;
  }
  if (test(value, shape)) return [];
  if (!objects) return undefined;
  const named = membersToVisit(objects);
  const isClosed = objects.length === 1 && !objects[0]?.rest;
  for (const [name, inner] of isClosed ? named : [...named, ...unnamedMembers(value, objects)]) {
    const below = inner && findObject(safeGet(value, name), inner, test);
    if (below) return [name, ...below];
  }
  return undefined;
}

function unnamedMembers(value: object, objects: readonly Members[]): [string, Shape | undefined][] {
  const names = Object.keys(value).filter((name) => !declares(objects, name));
  return names.map((name) => [name, memberShape(objects, name)]);
}

/**
 * A schema's output without the members that it does not name, at any depth below an object that drops those. Some
 * libraries drop them at that one level, and a `toJSON` can add them after the check. Elsewhere `onKept` is told.
 */
export function dropUnnamed(output: unknown, root: Shape, onKept: (path: Path) => void): unknown {
  const path: (string | number)[] = [];

  function visitAt(parent: object, key: string | number, shape: Shape, drops: boolean): unknown {
    path.push(key);
    const result = visit(Reflect.get(parent, key), shape, drops, parent);
    path.pop();
    return result;
  }

  function visit(given: unknown, shape: Shape, isBelowDrop: boolean, parent?: object): unknown {
    if (typeof given !== 'object' || given === null) return given;
    const { item, objects, open } = shape.resolve?.(given, parent) ?? shape;
    if (open || !(item ?? objects)) return given;
    const toJSON = safeGet(given, 'toJSON');
    const value: unknown = typeof toJSON === 'function' ? toJSON.call(given) : given;
    if (Array.isArray(value))
      return item ? Array.from(value, (_one, at) => visitAt(value, at, item(at), isBelowDrop)) : value;
    if (!objects || !isRecord(value)) return value;

    const branches = branchesFor(objects, (name) => scalarText(value[name]));
    const drops = isBelowDrop || branches.every(({ others }) => others === 'dropped');
    const isOpen = branches.some(({ others }) => !others);
    const members = Object.keys(value).flatMap((name) => {
      if (!isOpen && !declares(branches, name)) {
        if (drops || value[name] === undefined) return [];
        onKept([...path, name]);
      }
      return [[name, visitAt(value, name, memberShape(branches, name) ?? ANY, drops)]];
    });
    return Object.fromEntries(members);
  }
  return visit(output, root, false);
}
