// Groups the pairs of a query or a form by parameter, and reads the brackets in their names.

import { DISGUISED, GuardObject, MAX_PAIRS, UNGUARDED, unwrapped } from '../request/query-values';
import type { Query } from '../state/input';
import { isPlainObject } from '../support/values';
import { invalid, invalidFormat, type Rejection } from './conversion';
import { rootOf, spelledTwice } from './spellings';

const MAX_LEVELS = 5;
export const MAX_ITEMS = 1000;

const tooLong = (message: string): Rejection => ({ rule: 'too_long', message });

export const TOO_MANY = tooLong(`has too many items; the limit is ${MAX_ITEMS}`);
export const FORBIDDEN_KEY = invalid('is not allowed');
const TOO_DEEP = invalid(`is nested too deeply; the limit is ${MAX_LEVELS} levels`);
const BAD_BRACKETS = invalidFormat('has brackets that do not pair up');
const UNNUMBERED = invalidFormat('has [] before other brackets; number the items, as in [0]');

/**
 * Reading the query leaves a marker in place of a value that cannot be used. This is the client's message for each
 * marker.
 */
const REJECTIONS_BY_MARKER = new Map<unknown, Rejection>([
  [null, invalidFormat('has an escape that is not valid UTF-8')],
  [UNGUARDED, tooLong(`has too many items, or comes too late in the query; the limit is ${MAX_PAIRS}`)],
  [DISGUISED, invalidFormat('has brackets around its name; leave them out')],
]);

/** All that was sent under one name in the path, the query, the headers or a form, before its type is known. */
export interface SentField {
  /** Strings, unless an earlier middleware has converted them. */
  readonly values: unknown[];
  /** Whether the name ended in `[]`. */
  isList?: boolean;
  /** What came under `name[key]`. A list's indexes are keys too. */
  children?: Map<string, SentField>;
  /** How the one value splits if a list is wanted: a wildcard's segments, or a header's items. */
  parts?: readonly string[];
  /** If it is a CLI option, whether that was given a value. */
  option?: 'flag' | 'valued';
  /** Whether the app has put it in `req.query`, and the client did not send it. */
  isAdded?: boolean;
  /** The instances that the app has put in `req.query`, such as an `ObjectId`, by their strings in `values`. */
  instances?: Map<unknown, object>;
  /** Whether it came in two spellings, such as `owner` and `owner[]`, that the app's parser keeps apart. */
  isSpelledTwice?: boolean;
  /** Why it cannot be read, whatever its type. */
  rejection?: Rejection;
}

export type Fields = ReadonlyMap<string, SentField>;

/** Whether the brackets in a name are only characters, and make no list or object. `root` is the name before them. */
export type IsLiteral = (name: string, root: string, isSpelledTwice?: boolean) => boolean;

export function hasBrackets({ isList, children }: SentField): boolean {
  return isList === true || children !== undefined;
}

/** The last value of a field, if that is a string. */
export function lastString(field: SentField | undefined): string | undefined {
  const value = field?.values.at(-1);
  return typeof value === 'string' ? value : undefined;
}

function getOrCreate(fields: Map<string, SentField>, name: string): SentField {
  const existing = fields.get(name);
  if (existing) return existing;
  const created = { values: [] };
  fields.set(name, created);
  return created;
}

/** Adds a value to a field, and returns a rejection if the field now has too many. */
function pushValue(field: SentField, value: unknown): Rejection | undefined {
  // The app's middleware has put an instance, such as an `ObjectId`, in `req.query`.
  if (value instanceof GuardObject) {
    field.instances ??= new Map();
    field.instances.set(value.string, value.instance);
  }
  field.values.push(unwrapped(value));
  return field.values.length > MAX_ITEMS ? TOO_MANY : undefined;
}

function poisonsPrototype(key: string, parentKey: string | undefined): boolean {
  return key === '__proto__' || (key === 'prototype' && parentKey === 'constructor');
}

/** Adds a value below `root`, at the keys that its name had in brackets. Returns why it cannot, if so. */
function addValue(root: SentField, keys: readonly string[], value: unknown): Rejection | undefined {
  if (keys.length > MAX_LEVELS) return TOO_DEEP;
  const isContainer = isPlainObject(value) || Array.isArray(value);
  if (isContainer && Object.keys(value).length > 0) return addContents(root, keys, value);

  let field = root;
  for (const [index, key] of keys.entries()) {
    if (poisonsPrototype(key, keys[index - 1])) return FORBIDDEN_KEY;
    if (key === '') {
      // The empty key of `[]` marks a list, and may only come last.
      if (index < keys.length - 1) return UNNUMBERED;
      field.isList = true;
    } else {
      field.children ??= new Map();
      if (field.children.size >= MAX_ITEMS && !field.children.has(key)) return TOO_MANY;
      field = getOrCreate(field.children, key);
    }
  }
  if (!isContainer) return pushValue(field, value);

  // Only the app can have left an empty list or object, as a sanitiser does.
  if (Array.isArray(value)) field.isList = true;
  else field.children ??= new Map();
  return undefined;
}

/** Adds the contents of an array or an object that a parser has made. An array of strings is a name that was repeated. */
function addContents(root: SentField, keys: readonly string[], container: object): Rejection | undefined {
  // multer makes a list of any length for `a[80000000]`. An array's own methods would visit each of its holes.
  const isStringList =
    Array.isArray(container) && Object.values(container).every((item) => typeof unwrapped(item) === 'string');
  // A parser makes an array of a name that came once only if that ended in `[]`.
  const hadBrackets = isStringList && container.length === 1;
  const listKeys = hadBrackets && keys.at(-1) !== '' ? [...keys, ''] : keys;
  for (const [key, item] of Object.entries(container)) {
    const rejection = addValue(root, isStringList ? listKeys : [...keys, key], item);
    if (rejection) return rejection;
  }
  return undefined;
}

/** Splits `[a][b]` into `a` and `b`. Undefined if the brackets do not pair up. */
function keysIn(brackets: string): string[] | undefined {
  const keys = brackets.slice(1, -1).split('][', MAX_LEVELS + 1);
  const hasStrayBracket = keys.some((key) => /[[\]]/.test(key));
  return brackets.endsWith(']') && !hasStrayBracket ? keys : undefined;
}

/** The parameters whose names come in two spellings among these pairs, such as `owner` and `owner[]`. */
export function namesSpelledTwice(pairs: Query, isLiteral: IsLiteral): ReadonlySet<string> | undefined {
  if (!pairs.some(([name]) => name.includes('['))) return undefined;
  const names = pairs
    .map(([name]) => name)
    .filter((name) => name === rootOf(name) || !isLiteral(name, rootOf(name)));
  const found = spelledTwice(names, MAX_LEVELS);
  return found.size > 0 ? found : undefined;
}

/**
 * Groups pairs by the name before their brackets. `spelledTwiceNames` are those that the app's parser saw as both
 * `a` and `a[]`.
 */
export function groupPairs(
  pairs: Query,
  isLiteral: IsLiteral,
  spelledTwiceNames?: ReadonlySet<string>,
): Map<string, SentField> {
  const fields = new Map<string, SentField>();
  for (const [name, value, isAdded] of pairs) {
    const root = rootOf(name);
    const isNested = root !== name && !isLiteral(name, root, spelledTwiceNames?.has(root));
    const field = getOrCreate(fields, isNested ? root : name);
    if (isNested && spelledTwiceNames?.has(root)) field.isSpelledTwice = true;
    if (field.rejection) continue;

    const keys = isNested ? keysIn(name.slice(root.length)) : [];
    field.isAdded = isAdded;
    field.rejection = REJECTIONS_BY_MARKER.get(value);
    field.rejection ??= keys ? addValue(field, keys, value) : BAD_BRACKETS;
  }
  return fields;
}
