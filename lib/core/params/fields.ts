import { DISGUISED, GuardObject, MAX_PAIRS, UNGUARDED, unwrapped } from '../request/query';
import type { Query } from '../state/input';
import { isPlainObject } from '../support/values';
import type { Refusal } from './scalar';
import { rootOf, spelledTwice } from './spellings';

const MAX_LEVELS = 5;
export const MAX_ITEMS = 1000;

const refusal = (rule: Refusal['rule'], message: string): Refusal => ({ rule, message });

export const TOO_MANY = refusal('too_long', `has too many items; the limit is ${MAX_ITEMS}`);
export const FORBIDDEN_KEY = refusal('invalid', 'is not allowed');
const TOO_DEEP = refusal('invalid', `is nested too deeply; the limit is ${MAX_LEVELS} levels`);
const BAD_BRACKETS = refusal('invalid_format', 'has brackets that do not pair up');
const UNNUMBERED = refusal('invalid_format', 'has [] before other brackets; number the items, as in [0]');

/** The refusals for what stands in a pair in place of a value that cannot be used. */
const UNUSABLE = new Map<unknown, Refusal>([
  [null, refusal('invalid_format', 'has an escape that is not valid UTF-8')],
  [
    UNGUARDED,
    refusal('too_long', `has too many items, or comes too late in the query; the limit is ${MAX_PAIRS}`),
  ],
  [DISGUISED, refusal('invalid_format', 'has brackets around its name; leave them out')],
]);

/** All that was sent as text under one name, before its type is known. */
export interface SentField {
  /** Strings, unless an earlier middleware has converted them. */
  readonly values: unknown[];
  /** Whether the name ended in `[]`. */
  isList?: boolean;
  /** What came under `name[key]`. A list's indexes are keys too. */
  members?: Map<string, SentField>;
  /** How the one value splits if a list is wanted: a wildcard's segments, or a header's items. */
  parts?: readonly string[];
  /** If it is a CLI option, whether that was given a value. */
  option?: 'flag' | 'valued';
  /** Whether the app has put it in `req.query`, and the client did not send it. */
  isAdded?: boolean;
  /** The instances that a guard has set, such as an `ObjectId`, by the strings that stand for them in `values`. */
  instances?: Map<unknown, object>;
  /** Whether it came in two spellings, such as `owner` and `owner[]`, that the app's parser keeps apart. */
  isSpelledTwice?: boolean;
  refusal?: Refusal;
}

export type Fields = ReadonlyMap<string, SentField>;

/** Whether the brackets in a name are part of it, and say nothing of a list or an object. */
export type IsLiteral = (name: string, root: string, isSpelledTwice?: boolean) => boolean;

function entryOf(fields: Map<string, SentField>, key: string): SentField {
  let sent = fields.get(key);
  if (!sent) fields.set(key, (sent = { values: [] }));
  return sent;
}

function addValue(sent: SentField, value: unknown): Refusal | undefined {
  if (value instanceof GuardObject) (sent.instances ??= new Map()).set(value.text, value.instance);
  sent.values.push(unwrapped(value));
  return sent.values.length > MAX_ITEMS ? TOO_MANY : undefined;
}

/** Adds a value below `root`. The limits are checked before anything is built, so a refusal is quick. */
function add(root: SentField, keys: readonly string[], value: unknown): Refusal | undefined {
  if (keys.length > MAX_LEVELS) return TOO_DEEP;
  const isParsed = isPlainObject(value) || Array.isArray(value);
  if (isParsed && Object.keys(value).length > 0) return addParsed(root, keys, value);
  let sent = root;
  for (const [at, key] of keys.entries()) {
    if (key === '__proto__' || (key === 'prototype' && keys[at - 1] === 'constructor')) return FORBIDDEN_KEY;
    if (key === '' && at < keys.length - 1) return UNNUMBERED;
    if (key === '') sent.isList = true;
    else if ((sent.members ??= new Map()).size >= MAX_ITEMS && !sent.members.has(key)) return TOO_MANY;
    else sent = entryOf(sent.members, key);
  }
  if (!isParsed) return addValue(sent, value);
  // Only the app can have left an empty list or object, as a sanitiser does.
  if (Array.isArray(value)) sent.isList = true;
  else sent.members ??= new Map();
  return undefined;
}

/** A form's parser may have made arrays and objects already. An array of texts is a name that was repeated. */
function addParsed(root: SentField, keys: readonly string[], parsed: object): Refusal | undefined {
  const isTexts = Array.isArray(parsed) && parsed.every((item) => typeof unwrapped(item) === 'string');
  // A name that came once is an array only if it had brackets.
  const listKeys = isTexts && parsed.length === 1 && keys.at(-1) !== '' ? [...keys, ''] : keys;
  for (const [key, item] of Object.entries(parsed)) {
    const refused = add(root, isTexts ? listKeys : [...keys, key], item);
    if (refused) return refused;
  }
  return undefined;
}

function keysOf(brackets: string): string[] | undefined {
  const keys = brackets.slice(1, -1).split('][', MAX_LEVELS + 1);
  return brackets.endsWith(']') && !keys.some((key) => /[[\]]/.test(key)) ? keys : undefined;
}

/** The parameters whose names come in two spellings among these pairs. */
export function namesSpelledTwice(pairs: Query, isLiteral: IsLiteral): ReadonlySet<string> | undefined {
  if (!pairs.some(([name]) => name.includes('['))) return undefined;
  const names = pairs
    .map(([name]) => name)
    .filter((name) => name === rootOf(name) || !isLiteral(name, rootOf(name)));
  const found = spelledTwice(names, MAX_LEVELS);
  return found.size > 0 ? found : undefined;
}

/** Groups the pairs of a query or a form by the name before their brackets. A null is a value that was not UTF-8. */
export function groupPairs(
  pairs: Query,
  isLiteral: IsLiteral,
  keptApart?: ReadonlySet<string>,
): Map<string, SentField> {
  const fields = new Map<string, SentField>();
  for (const [name, value, isAdded] of pairs) {
    const root = rootOf(name);
    const isNested = root !== name && !isLiteral(name, root, keptApart?.has(root));
    const sent = entryOf(fields, isNested ? root : name);
    if (isNested && keptApart?.has(root)) sent.isSpelledTwice = true;
    if (sent.refusal) continue;
    const keys = isNested ? keysOf(name.slice(root.length)) : [];
    sent.isAdded = isAdded;
    sent.refusal = UNUSABLE.get(value) ?? (keys ? add(sent, keys, value) : BAD_BRACKETS);
  }
  return fields;
}
