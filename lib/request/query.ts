import type { Request } from 'express';
import { editableQuery, editedNames, isAsSent } from '../express/query-edits';
import type { Query, QueryPair } from '../state/input';
import type { State } from '../state/state';
import { aPlainObject } from '../support/options';
import { mapValues, own, scalarText } from '../support/values';

export const NO_QUERY: Query = [];
const UNDECODABLE_KEY = '[\ufffd]';

/** Express's parsers stop after this many pairs. */
export const MAX_PAIRS = 1000;

/** Stands for the value of a later pair, which no guard of the app's has seen. */
export const UNGUARDED = Symbol('unguarded');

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

/** Flat names and string values. Brackets are left to those who know the parameters' types. */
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

/** A guard's number is read like the caller's, by the type that is declared for it. */
function asText(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asText);
  if (aPlainObject.test(value)) return mapValues(value as Record<string, unknown>, asText);
  return scalarText(value) ?? value;
}

function withEdits(req: Request, sent: Query, search: string, now: Readonly<Record<string, unknown>>): Query {
  const pieces = search.split('&');
  const pairs = pieces
    .map(pairOf)
    .map(([name, value], at): QueryPair => [name, at < MAX_PAIRS ? value : UNGUARDED]);
  // To qs `[a]` is `a`, so a guard may have found its own value there already.
  const disguised = pairs.flatMap(([name]) => /^\[(.*?)\]/.exec(name)?.[1] ?? []);
  const edited = new Set([...editedNames(req, now, search), ...disguised.filter((name) => name in now)]);
  if (edited.size === 0 && pieces.length <= MAX_PAIRS) return sent;

  const isEdited = (name: string): boolean =>
    edited.has(name) ||
    [...name.matchAll(/\[/g)].slice(0, 8).some(({ index }) => edited.has(name.slice(0, index)));
  return [
    ...pairs.filter(([name]) => name && !isEdited(name)),
    ...[...edited].map((name): QueryPair => [name, asText(own(now, name) ?? undefined)]),
  ].filter(([, value]) => value !== undefined);
}

/**
 * The query of the URL, so that it depends on no version or setting of Express, but with whatever the app has set
 * in `req.query` and without what it has removed. Guards and sanitisers work that way.
 */
export function queryOf(req: Request, { input }: State): Query {
  if (!input.query) input.query = parseQuery((input.search = searchOf(req.url)));
  const { query, search } = input;
  const now = editableQuery(req);
  if (!now) return query;
  const names = Object.keys(now);
  const isUntouched =
    names.length === query.length &&
    query.every(([name, text], at) => name === names[at] && isAsSent(now[name], text));
  return isUntouched ? query : withEdits(req, query, search, now);
}
