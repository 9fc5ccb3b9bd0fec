import { types } from 'node:util';
import { describeOpaque } from '../../json/opaque';
import { memberShape, type Members, type Shape } from '../../schemas/shape';
import { remembering } from '../../support/remembering';
import { isThenable, own, peek, type Path } from '../../support/values';

/** A promise, a Map, a Set, a stream or the like, which JSON would write as `{}`. */
export const hasNoJson = (value: unknown): boolean =>
  isThenable(value) || describeOpaque(value) !== undefined;

/** A copy of a value as a client would get it. What has no JSON stays as it is, for the schema to judge. */
export function jsonOf(given: unknown, copies = new Map<unknown, object>()): unknown {
  if (copies.has(given)) return copies.get(given);
  const toJSON = typeof given === 'object' && peek(given, 'toJSON');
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
    [holder, source] = [own(holder, step), peek(source, step)];
    if (holder === source || placed.has(holder)) return false;
  }
  if (key === undefined || typeof holder !== 'object' || holder === null) return false;
  const [current, member] = [own(holder, key), peek(source, key)];
  if (member === undefined || Object.is(member, current) || placed.has(current)) return false;
  // A getter is missing from the JSON by accident. A member of the model's own is missing because `toJSON` hides it.
  if (current === undefined && Object.prototype.propertyIsEnumerable.call(source, key)) return false;
  const restored = (current === undefined ? jsonOf(member) : undefined) ?? member;
  if (restored === member) placed.add(member);
  return Reflect.set(holder, key, restored);
}

const holdsObjects = (shape: Shape): boolean =>
  Boolean(shape.open ?? shape.objects ?? shape.resolve ?? shape.item);

const namesToVisit = remembering(({ names, shapeOf }: Members) =>
  names.filter((name) => holdsObjects(shapeOf(name))),
);

/** The path of the first object that passes the test, among those at the places that the shape has for objects. */
export function findObject(
  value: unknown,
  shape: Shape,
  test: (value: object, shape: Shape) => boolean,
): Path | undefined {
  if (typeof value !== 'object' || value === null) return undefined;
  const { item, objects } = shape;
  const isList = Array.isArray(value);
  if (!isList && test(value, shape)) return [];
  const [only, other] = objects ?? [];
  const keys = isList
    ? item && value.keys()
    : only && (other || only.rest ? allNames(value, objects) : namesToVisit(only));
  for (const key of keys ?? []) {
    const member = peek(value, key);
    if (typeof member !== 'object') continue;
    const inner = typeof key === 'number' ? item?.(key) : memberShape(objects ?? [], key);
    const below = inner && findObject(member, inner, test);
    if (below) return [key, ...below];
  }
  return undefined;
}

function allNames(value: object, objects: readonly Members[] = []): Set<string> {
  return new Set([...objects.flatMap(namesToVisit), ...Object.keys(value)]);
}
