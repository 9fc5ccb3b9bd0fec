import type { Request } from 'express';
import type { Query, QueryPair } from '../state/input';
import type { State } from '../state/state';

export const NO_QUERY: Query = new Map();
const UNDECODABLE_KEY = '[\ufffd]';

function decode(part: string): string | null {
  if (!part.includes('%') && !part.includes('+')) return part;
  try {
    // A percent sign that starts no escape stays as it is, as in browsers.
    return part.replaceAll('+', ' ').replace(/(?:%[\da-f]{2})+/gi, decodeURIComponent);
  } catch {
    return null;
  }
}

/** A name that cannot be decoded may still belong to a parameter, as in `a[%FF]`, which is then refused. */
function pairOf(text: string): QueryPair {
  const equals = text.indexOf('=');
  const written = equals < 0 ? text : text.slice(0, equals);
  const name = decode(written);
  if (name === null) return [`${decode(written.split(/\[|%5b/i, 1).join()) ?? ''}${UNDECODABLE_KEY}`, null];
  return [name, equals < 0 ? '' : decode(text.slice(equals + 1))];
}

function pairsOf(search: string): QueryPair[] {
  return search
    .split('&')
    .map(pairOf)
    .filter(([name]) => name);
}

/** Flat names and string values. Brackets are left to those who know the parameters' types. */
export function parseQuery(url: string): Query {
  const start = url.indexOf('?');
  if (start < 0) return NO_QUERY;
  const fragment = url.indexOf('#');
  const search = url.slice(start + 1, fragment < 0 ? undefined : fragment);
  const query = new Map<string, string | null>();
  let count = 0;
  for (let from = 0; from < search.length;) {
    const found = search.indexOf('&', from);
    const end = found < 0 ? search.length : found;
    const [name, value] = pairOf(search.slice(from, end));
    if (name) count += 1;
    if (name && (value !== null || !name.endsWith(UNDECODABLE_KEY))) query.set(name, value);
    from = end + 1;
  }
  return query.size === count ? query : Object.assign(query, { pairs: pairsOf(search) });
}

/** Read from the URL, since `req.query` depends on the Express version and the app's settings. */
export function queryOf(req: Request, state: State): Query {
  return (state.input.query ??= parseQuery(req.url));
}
