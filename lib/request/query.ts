import type { Request } from 'express';
import type { Query } from '../state/input';
import type { State } from '../state/state';

const NO_QUERY: Query = new Map();

function decode(part: string): string | null {
  if (!/[%+]/.test(part)) return part;
  try {
    // A percent sign that starts no escape stays as it is, as in browsers.
    return part.replaceAll('+', ' ').replace(/(?:%[\da-f]{2})+/gi, decodeURIComponent);
  } catch {
    return null;
  }
}

/** Flat names and string values. Of repeated names the last counts. */
export function parseQuery(url: string): Query {
  const start = url.indexOf('?');
  if (start < 0) return NO_QUERY;
  const fragment = url.indexOf('#');
  const query = new Map<string, string | null>();
  for (const pair of url.slice(start + 1, fragment < 0 ? undefined : fragment).split('&')) {
    const equals = pair.indexOf('=');
    const name = decode(equals < 0 ? pair : pair.slice(0, equals));
    if (name) query.set(name, equals < 0 ? '' : decode(pair.slice(equals + 1)));
  }
  return query;
}

/** Read from the URL, since `req.query` depends on the Express version and the app's settings. */
export function queryOf(req: Request, state: State): Query {
  return (state.input.query ??= parseQuery(req.url));
}
