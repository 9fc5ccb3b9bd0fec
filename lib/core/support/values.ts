import { types } from 'node:util';

/** Whether a value is an object with named properties: not null, an array or raw bytes. */
export function isRecord(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null) return false;
  return !Array.isArray(value) && !ArrayBuffer.isView(value);
}

/** Whether a value is an object literal, from any realm. */
export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (!isRecord(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as { then?: unknown } | null | undefined)?.then === 'function';
}

/** Reads a property that the object itself holds, so that `toString` or `constructor` count as absent. */
export function getOwn(holder: unknown, key: PropertyKey): unknown {
  if (typeof holder !== 'object' || holder === null) return undefined;
  return Object.hasOwn(holder, key) ? (holder as Record<PropertyKey, unknown>)[key] : undefined;
}

/** Reads a property of a thrown value, which may be anything and may have getters that throw. */
export function safeGet(holder: unknown, key: PropertyKey): unknown {
  try {
    return (holder as Record<PropertyKey, unknown> | null | undefined)?.[key];
  } catch {
    return undefined;
  }
}

/** Cuts a string to at most `length` code units, marking the cut and never splitting a surrogate pair. */
export function shorten(string: string, length: number): string {
  if (string.length <= length) return string;
  const start = string.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '');
  return `${start}…`;
}

/** Writes one code unit as the `\uXXXX` that JSON and JavaScript both read. */
export function unicodeEscape(unit: string): string {
  return `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Names the JSON type of a value, for a message that must not repeat the value itself. */
export function typeName(value: unknown): string {
  if (value === null) return 'null';
  if (Array.isArray(value)) return 'an array';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

/** Keys and array indexes, from a value down to one of its fields. */
export type Path = readonly (string | number)[];

/** The value that a path leads to, through own properties only. */
export function valueAt(root: unknown, path: Path): unknown {
  let value = root;
  for (const key of path) value = getOwn(value, key);
  return value;
}

/** `['stages', 0, 'name']` as `stages[0].name`. */
export function dottedPath(path: Path): string {
  let dotted = '';
  let separator = '';
  for (const key of path) {
    dotted += typeof key === 'number' ? `[${key}]` : separator + key;
    separator = '.';
  }
  return dotted;
}

/** Whether a value is an `Error`, of this realm or of another. */
export function isError(value: unknown): value is Error {
  return types.isNativeError(value) || value instanceof Error;
}

/** An index in brackets, a quoted key in brackets, or a plain key. */
const PATH_SEGMENT = /\[(\d+)\]|\["(.{0,200}?)"\]|[^.[]+/g;

/** `stages[0].name` as `['stages', 0, 'name']`. A key with a dot in it is written `["a.b"]`. Anything but a string gives the empty path. */
export function splitPath(dotted: unknown): Path {
  if (typeof dotted !== 'string') return [];
  return Array.from(dotted.matchAll(PATH_SEGMENT), ([plainKey, index, quotedKey]) =>
    index ? Number(index) : (quotedKey ?? plainKey),
  );
}

/** Goes on with a value at once, or when its promise resolves. */
export function andThen<T, Next>(
  value: T | PromiseLike<T>,
  use: (value: T) => Next | PromiseLike<Next>,
): Next | PromiseLike<Next> {
  return isThenable(value) ? value.then(use) : use(value);
}

export function mapValues<T, Mapped>(
  record: Readonly<Record<string, T>>,
  change: (value: T, key: string) => Mapped,
): Record<string, Mapped> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
}

/** `Object.groupBy`, which Node 20 lacks. */
export function groupBy<T>(items: readonly T[], keyOf: (item: T) => string): Record<string, T[]> {
  const groups = Object.create(null) as Record<string, T[]>;
  for (const item of items) {
    const key = keyOf(item);
    const group = groups[key] ?? [];
    group.push(item);
    groups[key] = group;
  }
  return groups;
}

/** A string, a number or a boolean as it would be written in a query. */
export function scalarString(value: unknown): string | undefined {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean'
    ? String(value)
    : undefined;
}

/** Computes the result for each object once, and keeps it for as long as that object lives. */
export function memoize<Key extends object, Result extends object | boolean | number | null>(
  compute: (key: Key) => Result,
): (key: Key) => Result {
  const results = new WeakMap<Key, Result>();
  return (key) => {
    const known = results.get(key);
    if (known !== undefined) return known;
    const result = compute(key);
    results.set(key, result);
    return result;
  };
}

export const ignore = (): void => undefined;

/** Keeps the rejection of a promise that nobody awaits from ending the process. */
export function ignoreRejection(value: unknown): void {
  if (isThenable(value)) value.then(undefined, ignore);
}
