import { types } from 'node:util';
import type { Request } from 'express';
import { editableQuery, isAsSent, parsedByApp } from '../express/query-edits';
import type { Query, QueryPair } from '../state/input';
import type { State } from '../state/state';
import { getOwn, isPlainObject, mapValues } from '../support/values';

const UNDECODABLE_KEY = '[\ufffd]';

/** Express's parsers stop after this many pairs. */
export const MAX_PAIRS = 1000;

/** Stands for the value of a later pair, which no guard of the app's has seen. */
export const UNGUARDED = Symbol('unguarded');

/** Stands for the value of a name that was written as `[name]`. */
export const DISGUISED = Symbol('disguised');

/** An instance that a guard has put in `req.query`, such as an `ObjectId` or a `Date`, and the string that it counts as. */
export class GuardObject {
  constructor(
    readonly text: string,
    readonly instance: object,
  ) {}
}

/** The string that a pair's value counts as, or else that value. */
export const unwrapped = (value: unknown): unknown => (value instanceof GuardObject ? value.text : value);

function decode(part: string): string | null {
  const spaced = part.includes('+') ? part.replace(/\+/g, ' ') : part;
  if (!spaced.includes('%')) return spaced;
  try {
    // A percent sign that starts no escape stays as it is, as in browsers.
    return spaced.replace(/(?:%[\da-f]{2})+/gi, decodeURIComponent);
  } catch {
    return null;
  }
}

/** A name that cannot be decoded may still belong to a parameter, as in `a[%FF]`, which is then refused. */
function pairOf(text: string): readonly [name: string, value: string | null] {
  const equals = text.indexOf('=');
  const written = equals < 0 ? text : text.slice(0, equals);
  const name = decode(written);
  if (name === null) return [`${decode(written.split(/\[|%5b/i, 1).join()) ?? ''}${UNDECODABLE_KEY}`, null];
  return [name, equals < 0 ? '' : decode(text.slice(equals + 1))];
}

function searchOf(url: string): string {
  const [start, fragment] = [url.indexOf('?'), url.indexOf('#')];
  return start < 0 ? '' : url.slice(start + 1, fragment < 0 ? undefined : fragment);
}

/**
 * Flat names and string values. Brackets are left to those who know the parameters' types. The scan in place of
 * `split`, and the early return in `decode`, speed up the "eight filters" load.
 */
export function parseQuery(search: string): Query {
  const pairs: QueryPair[] = [];
  for (let from = 0; from < search.length;) {
    const found = search.indexOf('&', from);
    const end = found < 0 ? search.length : found;
    const pair = pairOf(search.slice(from, end));
    if (pair[0]) pairs.push(pair);
    from = end + 1;
  }
  return pairs;
}

/** The last text that was sent under a name. It is null if that could not be decoded. */
export function lastText(query: Query, name: string): string | null | undefined {
  const isText = (value: unknown): boolean => value === null || typeof unwrapped(value) === 'string';
  const pair = query.findLast(([key, value]) => key === name && isText(value));
  return unwrapped(pair?.[1]) as string | null | undefined;
}

/** A guard's value is read like the caller's, by the type that is declared for it. NaN counts as removed. */
function asText(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asText).filter((item) => item !== undefined);
  if (isPlainObject(value)) {
    const members = Object.entries(mapValues(value, asText));
    return Object.fromEntries(members.filter(([, member]) => member !== undefined));
  }
  if (types.isDate(value))
    return Number.isNaN(value.getTime()) ? undefined : new GuardObject(value.toISOString(), value);
  if (value === null) return null;
  if (value === undefined || Number.isNaN(value)) return undefined;
  const text = (value as { toString(): string }).toString();
  if (typeof value !== 'object') return text;
  // An object without a text of its own would be read as "[object Object]".
  return text.startsWith('[object ') ? value : new GuardObject(text, value);
}

/** How many of a name's opening brackets are looked at. A name with more is nested too deeply to be read. */
const MAX_BRACKETS = 8;

/** Whether a name is one of these, or goes on from one of them with brackets. */
function isUnder(name: string, holders: ReadonlySet<string>): boolean {
  let bracket = name.indexOf('[');
  for (let count = 0; bracket >= 0 && count < MAX_BRACKETS; count += 1) {
    if (holders.has(name.slice(0, bracket))) return true;
    bracket = name.indexOf('[', bracket + 1);
  }
  return holders.has(name);
}

type ParsedQuery = Readonly<Record<string, unknown>>;

/** The pairs of the URL, with a mark in place of each value that a guard may have missed. */
function guardedPairs(search: string, now: ParsedQuery): QueryPair[] {
  return search.split('&').map((text, index): QueryPair => {
    const [name, value] = pairOf(text);
    // qs reads ?[a]=1 as a=1, so a guard that sets a to 1 would seem to have changed nothing, and one that cuts a
    // from the URL would miss it. Nobody can tell which happened, so the name is rejected.
    const inner = /^\[(.*?)\]/.exec(name)?.[1];
    if (inner && inner in now) return [inner, DISGUISED];
    return [name, index < MAX_PAIRS ? value : UNGUARDED];
  });
}

/**
 * The pairs of a query that no guard has edited. A guard that checks a name sees only what Express has parsed, so a
 * value that joins that name beyond the end of that is marked.
 */
function checkedPairs(search: string): Query {
  const texts = search.length > MAX_PAIRS ? search.split('&') : undefined;
  if (!texts || texts.length <= MAX_PAIRS) return parseQuery(search);
  const seen = parseQuery(texts.slice(0, MAX_PAIRS).join('&'));
  const seenNames = new Set(seen.map(([name]) => name));
  const unseen = parseQuery(texts.slice(MAX_PAIRS).join('&'));
  return seen.concat(unseen.map(([name, value]) => [name, isUnder(name, seenNames) ? UNGUARDED : value]));
}

function withEdits(req: Request, search: string, now: ParsedQuery): Query {
  const original = parsedByApp(req, searchOf(req.originalUrl || req.url));
  const names = new Set([...Object.keys(original), ...Object.keys(now)]);
  const edited = new Set([...names].filter((name) => !isAsSent(getOwn(now, name), getOwn(original, name))));
  const inUrl = guardedPairs(search, now);
  const namesInUrl = new Set(inUrl.map(([name]) => name));

  const untouchedPairs = inUrl.filter(([name]) => name && !isUnder(name, edited));
  const editedPairs = [...edited].map((name): QueryPair => {
    const isAdded = !Object.hasOwn(original, name) && !namesInUrl.has(name);
    return [name, asText(getOwn(now, name) ?? undefined), isAdded];
  });
  return [...untouchedPairs, ...editedPairs].filter(([, value]) => value !== undefined);
}

/**
 * The query of `req.url`, so that it depends on no version or setting of Express and a guard may rewrite it. Where
 * `req.query` differs from what the app's parser makes of the original URL, the app has edited it, and that wins.
 */
export function queryOf(req: Request, { input }: State): Query {
  const search = searchOf(req.url);
  if (!input.query || search !== input.search) input.query = checkedPairs((input.search = search));
  const { query } = input;
  const now = editableQuery(req);
  if (!now) return query;
  const names = Object.keys(now);
  const isUntouched =
    names.length === query.length &&
    query.every(([name, text], at) => name === names[at] && isAsSent(now[name], text));
  return isUntouched ? query : withEdits(req, search, now);
}
