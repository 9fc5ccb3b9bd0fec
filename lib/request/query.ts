import type { Request } from 'express';
import type { Query, QueryPair } from '../state/input';
import type { State } from '../state/state';

export const NO_QUERY: Query = new Map();
const UNDECODABLE_KEY = '[\ufffd]';

function decode(part: string): string | null {
  if (!/[%+]/.test(part)) return part;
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

/** Flat names and string values. Brackets are left to those who know the parameters' types. */
export function parseQuery(url: string): Query {
  const start = url.indexOf('?');
  if (start < 0) return NO_QUERY;
  const fragment = url.indexOf('#');
  const pairs = url
    .slice(start + 1, fragment < 0 ? undefined : fragment)
    .split('&')
    .map(pairOf);
  const query = new Map<string, string | null>();
  for (const [name, value] of pairs)
    if (name && (value !== null || !name.endsWith(UNDECODABLE_KEY))) query.set(name, value);
  return query.size === pairs.length
    ? query
    : Object.assign(query, { pairs: pairs.filter(([name]) => name) });
}

/** Read from the URL, since `req.query` depends on the Express version and the app's settings. */
export function queryOf(req: Request, state: State): Query {
  return (state.input.query ??= parseQuery(req.url));
}
