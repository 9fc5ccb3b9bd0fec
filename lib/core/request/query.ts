// A request's query, with the edits of the app's guards: its middlewares that check or change `req.query`.

import type { Request } from 'express';
import { editableQuery, isAsSent, parsedByApp } from '../express/query-edits';
import type { Query, QueryPair } from '../state/input';
import type { State } from '../state/state';
import { getOwn } from '../support/values';
import { parsePair, parseQuery, searchOf } from './query-string';
import { asQueryValue, DISGUISED, MAX_PAIRS, UNGUARDED, unwrapped } from './query-values';

type ParsedQuery = Readonly<Record<string, unknown>>;

/** How many of a name's opening brackets are looked at. A name with more is nested too deeply to be read. */
const MAX_BRACKETS = 8;

/** The last string that was sent under a name. It is null if that could not be decoded. */
export function lastSentString(query: Query, name: string): string | null | undefined {
  const wasSentAsString = (value: unknown): boolean => value === null || typeof unwrapped(value) === 'string';
  const pair = query.findLast(([key, value]) => key === name && wasSentAsString(value));
  return unwrapped(pair?.[1]) as string | null | undefined;
}

/** Whether a name is one of `parents`, or goes on from one of them with brackets. */
function isUnder(name: string, parents: ReadonlySet<string>): boolean {
  let bracket = name.indexOf('[');
  for (let count = 0; bracket >= 0 && count < MAX_BRACKETS; count += 1) {
    if (parents.has(name.slice(0, bracket))) return true;
    bracket = name.indexOf('[', bracket + 1);
  }
  return parents.has(name);
}

/** Whether the app's parser shows a guard the first pairs and no more. One with a higher limit shows all, and one that is off none. */
function parserStopsAt(firstPairs: string, search: string, req: Request): boolean {
  const parsed = JSON.stringify(parsedByApp(req, search));
  return parsed !== '{}' && parsed === JSON.stringify(parsedByApp(req, firstPairs));
}

/**
 * The pairs of a query that no guard has edited. A guard sees only the first `MAX_PAIRS`, so a later value for a name
 * that it may have checked is marked.
 */
function uneditedPairs(search: string, req: Request): Query {
  if (search.length <= MAX_PAIRS) return parseQuery(search);
  const encodedPairs = search.split('&');
  const firstPairs = encodedPairs.slice(0, MAX_PAIRS).join('&');
  if (firstPairs === search || !parserStopsAt(firstPairs, search, req)) return parseQuery(search);

  const seen = parseQuery(firstPairs);
  const seenNames = new Set(seen.map(([name]) => name));
  const unseen = parseQuery(encodedPairs.slice(MAX_PAIRS).join('&'));
  return seen.concat(unseen.map(([name, value]) => [name, isUnder(name, seenNames) ? UNGUARDED : value]));
}

/** The pairs of the URL, with a marker in place of each value that a guard may have missed. */
function markedPairs(search: string, current: ParsedQuery): QueryPair[] {
  return search.split('&').map((encoded, index): QueryPair => {
    const [name, value] = parsePair(encoded);
    // qs reads ?[a]=1 as a=1, so a guard that sets a to 1 would seem to have changed nothing, and one that cuts a
    // from the URL would miss it. Nobody can tell which happened, so the name is rejected.
    const nameInBrackets = /^\[(.*?)\]/.exec(name)?.[1];
    if (nameInBrackets && nameInBrackets in current) return [nameInBrackets, DISGUISED];
    return [name, index < MAX_PAIRS ? value : UNGUARDED];
  });
}

/** The names that a guard has added, changed or removed. */
function editedNames(original: object, current: ParsedQuery): Set<string> {
  const names = new Set([...Object.keys(original), ...Object.keys(current)]);
  return new Set([...names].filter((name) => !isAsSent(getOwn(current, name), getOwn(original, name))));
}

/** The pairs of the URL, except that each edited name has its value from `req.query`. */
function pairsWithEdits(req: Request, search: string, current: ParsedQuery): Query {
  const original = parsedByApp(req, searchOf(req.originalUrl || req.url));
  const edited = editedNames(original, current);
  const inUrl = markedPairs(search, current);
  const namesInUrl = new Set(inUrl.map(([name]) => name));

  const untouchedPairs = inUrl.filter(([name]) => name && !isUnder(name, edited));
  const editedPairs = [...edited].map((name): QueryPair => {
    const isAdded = !Object.hasOwn(original, name) && !namesInUrl.has(name);
    return [name, asQueryValue(getOwn(current, name) ?? undefined), isAdded];
  });
  return [...untouchedPairs, ...editedPairs].filter(([, value]) => value !== undefined);
}

/** A quick test for the usual case: `req.query` has exactly these pairs, in this order. */
function hasSamePairs(current: ParsedQuery, pairs: Query): boolean {
  const names = Object.keys(current);
  if (names.length !== pairs.length) return false;
  return pairs.every(([name, value], index) => name === names[index] && isAsSent(current[name], value));
}

/**
 * The query of `req.url`, so that it depends on no version or setting of Express and a guard may rewrite it. Where
 * `req.query` differs from what the app's parser makes of the original URL, the app has edited it, and that wins.
 */
export function queryOf(req: Request, { input }: State): Query {
  const search = searchOf(req.url);
  if (!input.query || search !== input.search) {
    input.search = search;
    input.query = uneditedPairs(search, req);
  }
  const pairs = input.query;
  const current = editableQuery(req);
  if (!current || hasSamePairs(current, pairs)) return pairs;
  return pairsWithEdits(req, search, current);
}
