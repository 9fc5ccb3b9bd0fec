// Splits a URL's query string into decoded pairs.

import type { Query, QueryPair } from '../state/input';

const UNDECODABLE_KEY = '[\ufffd]';

/** Decodes a name or a value. Null means that its escapes are not UTF-8. */
function decode(encoded: string): string | null {
  const spaced = encoded.includes('+') ? encoded.replace(/\+/g, ' ') : encoded;
  if (!spaced.includes('%')) return spaced;
  try {
    // A percent sign that starts no escape stays as it is, as in browsers.
    return spaced.replace(/(?:%[\da-f]{2})+/gi, decodeURIComponent);
  } catch {
    return null;
  }
}

/** Parses one `name=value`. */
export function parsePair(pair: string): readonly [name: string, value: string | null] {
  const equals = pair.indexOf('=');
  const encodedName = equals < 0 ? pair : pair.slice(0, equals);
  const name = decode(encodedName);
  if (name !== null) return [name, equals < 0 ? '' : decode(pair.slice(equals + 1))];

  // A name that cannot be decoded may still belong to a parameter, as in `a[%FF]`, which is then rejected.
  const [beforeBrackets = ''] = encodedName.split(/\[|%5b/i, 1);
  return [`${decode(beforeBrackets) ?? ''}${UNDECODABLE_KEY}`, null];
}

/** The query string of a URL, without its `?`. */
export function searchOf(url: string): string {
  const questionMark = url.indexOf('?');
  if (questionMark < 0) return '';
  const hash = url.indexOf('#');
  return url.slice(questionMark + 1, hash < 0 ? undefined : hash);
}

/**
 * Gives flat names and string values. Brackets are left to the code that knows the parameters' types. The scan in
 * place of `split`, and the early return in `decode`, speed up the "eight filters" load.
 */
export function parseQuery(search: string): Query {
  const pairs: QueryPair[] = [];
  let start = 0;
  while (start < search.length) {
    const ampersand = search.indexOf('&', start);
    const end = ampersand < 0 ? search.length : ampersand;
    const pair = parsePair(search.slice(start, end));
    const hasName = pair[0] !== '';
    if (hasName) pairs.push(pair);
    start = end + 1;
  }
  return pairs;
}
