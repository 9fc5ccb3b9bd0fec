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

/** The forms, besides its own JSON, in which a `toJSON` may write a value and still show all of it. */
function wholeFormsOf(value: unknown): unknown[] {
  if (types.isDate(value)) return [value.getTime()];
  if (types.isSet(value)) return [[...value]];
  if (types.isMap(value)) return [[...value], Object.fromEntries(value as Map<string, unknown>)];
  return typeof value === 'bigint' ? [String(value), Number(value)] : [];
}

/** Whether the `toJSON` of a property's holder wrote something else in its place, as `'***'` for a password. */
export function isMasked(inJson: unknown, original: unknown): boolean {
  const written = jsonOf(inJson);
  return ![original, ...wholeFormsOf(original)].some((form) => isDeepStrictEqual(written, jsonOf(form)));
}

/** The object in the JSON copy that holds a path's last key, and the one at the same place in the result. */
interface Holders {
  readonly inCopy: object;
  readonly inResult: unknown;
}

/** Undefined where the copy has no object of its own at that place. */
function holdersAt(path: Path, copy: unknown, result: unknown, placed: Set<unknown>): Holders | undefined {
  let inCopy = copy;
  let inResult = result;
  for (const key of path.slice(0, -1)) {
    inCopy = getOwn(inCopy, key);
    inResult = safeGet(inResult, key);
    if (inCopy === inResult || placed.has(inCopy)) return undefined;
  }
  return typeof inCopy === 'object' && inCopy !== null ? { inCopy, inResult } : undefined;
}

/** Whether `toJSON` means to keep a property back. A getter is missing from the JSON only by accident. */
function isKeptBack(key: string | number, inJson: unknown, original: unknown, model: unknown): boolean {
  if (inJson !== undefined) return isMasked(inJson, original);
  return Object.prototype.propertyIsEnumerable.call(model, key);
}

/**
 * Puts the result's own property in its JSON copy, at a path where the schema has rejected the copy. Says whether that
 * changed anything. `placed` has the result's objects that are in the copy by now, which are never written to.
 */
export function restoreProperty(copy: unknown, result: unknown, path: Path, placed: Set<unknown>): boolean {
  const key = path.at(-1);
  const holders = holdersAt(path, copy, result, placed);
  if (key === undefined || !holders) return false;

  const inJson = getOwn(holders.inCopy, key);
  const original = safeGet(holders.inResult, key);
  const isRestoredAlready = Object.is(original, inJson) || placed.has(inJson);
  if (original === undefined || isRestoredAlready) return false;
  if (isKeptBack(key, inJson, original, holders.inResult)) return false;

  // What was missing is tried as its JSON first. If that is rejected too, the next round puts the value itself there.
  const restored = inJson === undefined ? (jsonOf(original) ?? original) : original;
  if (restored === original) placed.add(original);
  return Reflect.set(holders.inCopy, key, restored);
}
