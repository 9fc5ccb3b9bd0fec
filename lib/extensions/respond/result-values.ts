import { isDeepStrictEqual, types } from 'node:util';
import { ignoreFailuresIn } from '../../core/json/ignore-failures';
import { describeOpaque, isOpaqueContainer } from '../../core/json/serialise';
import { getOwn, isThenable, safeGet, type Path } from '../../core/support/values';

/** Anything that JSON would write as `{}`, or as its own machinery: a promise, a Map, an `Error`, a `RegExp`. */
export function hasNoJson(value: object): boolean {
  return isThenable(value) || (value.constructor !== Object && describeOpaque(value) !== undefined);
}

/** Those values with no JSON whose data the app surely meant to send: a promise, a Map, a Set, a stream or the like. */
export function hidesData(value: object): boolean {
  return isThenable(value) || (value.constructor !== Object && isOpaqueContainer(value));
}

export function hasToJson(value: unknown): value is { toJSON(key: string): unknown } {
  const mayHaveOne = typeof value === 'object' || typeof value === 'bigint';
  return mayHaveOne && typeof safeGet(value, 'toJSON') === 'function';
}

/** What JSON writes in a value's place, at the top level only. */
export function afterToJson(value: unknown, key = ''): unknown {
  return hasToJson(value) ? value.toJSON(key) : value;
}

/** A copy of a value as a client would get it. A bigint, and an object that `staysAsIs`, are left for the schema to judge. */
export function jsonOf(root: unknown, staysAsIs = hasNoJson): unknown {
  // A copy is noted before it is filled, since a property that the schema drops may lead back to it.
  const copies = new Map<unknown, object>();

  function copyItems(given: unknown, items: readonly unknown[]): object {
    const copy: unknown[] = [];
    copies.set(given, copy);
    for (let index = 0; index < items.length; index += 1) copy.push(copyOf(items[index], index) ?? null);
    return copy;
  }

  function copyProperties(given: unknown, object: Readonly<Record<string, unknown>>): object {
    const copy: Record<string, unknown> = {};
    copies.set(given, copy);
    for (const name of Object.keys(object)) {
      const json = copyOf(object[name], name);
      if (json !== undefined && name !== '__proto__') copy[name] = json;
    }
    return copy;
  }

  function copyOf(given: unknown, key: string | number): unknown {
    const earlier = typeof given === 'object' ? copies.get(given) : undefined;
    if (earlier) return earlier;
    const value = hasToJson(given) ? given.toJSON(String(key)) : given;
    if (typeof value === 'number') return Number.isFinite(value) ? value : null;
    if (typeof value === 'function' || typeof value === 'symbol') return undefined;
    if (typeof value !== 'object' || value === null) return value;
    if (Array.isArray(value)) return copyItems(given, value);
    if (staysAsIs(value)) {
      // A getter or a `toJSON` may have made it just now.
      ignoreFailuresIn(value);
      return value;
    }
    if (value.constructor !== Object && types.isBoxedPrimitive(value)) return value.valueOf();
    return copyProperties(given, value as Record<string, unknown>);
  }
  return copyOf(root, '');
}

/** Whether the `toJSON` of a property's holder wrote something else in its place, as `'***'` for a password. */
export function isMasked(inJson: unknown, original: unknown): boolean {
  return !isDeepStrictEqual(jsonOf(inJson), jsonOf(original));
}

/**
 * Puts the result's own property in its JSON copy, at a path where the schema has rejected the copy. Says whether that
 * changed anything. `placed` has the result's objects that are in the copy by now, which are never written to.
 */
export function restoreProperty(copy: unknown, result: unknown, path: Path, placed: Set<unknown>): boolean {
  const key = path.at(-1);
  let [holder, source] = [copy, result];
  for (const step of path.slice(0, -1)) {
    [holder, source] = [getOwn(holder, step), safeGet(source, step)];
    if (holder === source || placed.has(holder)) return false;
  }
  if (key === undefined || typeof holder !== 'object' || holder === null) return false;

  const [inJson, original] = [getOwn(holder, key), safeGet(source, key)];
  if (original === undefined || Object.is(original, inJson) || placed.has(inJson)) return false;
  if (inJson !== undefined && isMasked(inJson, original)) return false;
  // A getter is missing from the JSON by accident. A property of the model's own is missing because `toJSON` hides it.
  if (inJson === undefined && Object.prototype.propertyIsEnumerable.call(source, key)) return false;

  const restored = (inJson === undefined ? jsonOf(original) : undefined) ?? original;
  if (restored === original) placed.add(original);
  return Reflect.set(holder, key, restored);
}
