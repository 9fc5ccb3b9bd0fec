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
  const pair = query.findLast(
    ([key, value]) => key === name && (value === null || typeof value === 'string'),
  );
  return pair?.[1] as string | null | undefined;
}

/** A guard's value is read like the caller's, by the type that is declared for it. NaN counts as removed. */
function asText(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asText).filter((item) => item !== undefined);
  if (isPlainObject(value)) {
    const members = Object.entries(mapValues(value, asText));
    return Object.fromEntries(members.filter(([, member]) => member !== undefined));
  }
  if (types.isDate(value)) return Number.isNaN(value.getTime()) ? undefined : value.toISOString();
  if (value === null) return null;
  if (value === undefined || Number.isNaN(value)) return undefined;
  // An object without a text of its own would be read as "[object Object]".
  const text = (value as { toString(): string }).toString();
  return typeof value === 'object' && text.startsWith('[object ') ? value : text;
}

function withEdits(req: Request, search: string, now: Readonly<Record<string, unknown>>): Query {
  const original = parsedByApp(req, searchOf(req.originalUrl || req.url));
  const names = new Set([...Object.keys(original), ...Object.keys(now)]);
  const edited = new Set([...names].filter((name) => !isAsSent(getOwn(now, name), getOwn(original, name))));
  const isEdited = (name: string): boolean =>
    edited.has(name) ||
    [...name.matchAll(/\[/g)].slice(0, 8).some(({ index }) => edited.has(name.slice(0, index)));

  const inUrl = search.split('&').map((text, at): QueryPair => {
    const [name, value] = pairOf(text);
    // qs reads ?[a]=1 as a=1, so a guard that sets a to 1 would seem to have changed nothing, and one that cuts a
    // from the URL would miss it. Nobody can tell which happened, so the name is refused.
    const inner = /^\[(.*?)\]/.exec(name)?.[1];
    if (inner && inner in now) return [inner, DISGUISED];
    return [name, at < MAX_PAIRS ? value : UNGUARDED];
  });
  const isInUrl = (wanted: string): boolean => inUrl.some(([name]) => name === wanted);
  return [
    ...inUrl.filter(([name]) => name && !isEdited(name)),
    ...[...edited].map((name): QueryPair => [
      name,
      asText(getOwn(now, name) ?? undefined),
      !Object.hasOwn(original, name) && !isInUrl(name),
    ]),
  ].filter(([, value]) => value !== undefined);
}

/**
 * The query of `req.url`, so that it depends on no version or setting of Express and a guard may rewrite it. Where
 * `req.query` differs from what the app's parser makes of the original URL, the app has edited it, and that wins.
 */
export function queryOf(req: Request, { input }: State): Query {
  const search = searchOf(req.url);
  if (!input.query || search !== input.search) input.query = parseQuery((input.search = search));
  const { query } = input;
  const now = editableQuery(req);
  if (!now) return query;
  const names = Object.keys(now);
  const isUntouched =
    names.length === query.length &&
    query.every(([name, text], at) => name === names[at] && isAsSent(now[name], text));
  return isUntouched ? query : withEdits(req, search, now);
}
