// Tells what the app's own middleware has changed in `req.query` from what the client sent.
//
// Relies on this behaviour of Express: version 4 keeps `req.query` as a property of the request, version 5 parses it
// afresh in a getter on its own prototype, and both compile the `query parser` setting into `query parser fn`.

import { parse } from 'node:querystring';
import type { Request } from 'express';
import { getOwn, ignoreRejection, isRecord, memoize } from '../support/values';
import { settingsOf } from './request-objects';

const PLAIN_NUMBER = /^-?\d+(?:\.\d+)?$/;

/** Express's own request prototype is known by one of its methods. */
function isExpressPrototype(prototype: object): boolean {
  return Object.hasOwn(prototype, 'acceptsLanguages');
}

/** Whether the app has put a `query` of its own on `app.request`, in front of Express's getter. */
const overridesQuery = memoize((prototype: object): boolean => {
  if (!('query' in prototype) || isExpressPrototype(prototype)) return false;
  return Object.hasOwn(prototype, 'query') || overridesQuery(Object.getPrototypeOf(prototype) as object);
});

/** Returns `req.query` if the app can have edited it. Edits to what Express 5's getter returns are lost at once. */
export function editableQuery(req: Request): Readonly<Record<string, unknown>> | undefined {
  const keepsEdits = Object.hasOwn(req, 'query') || overridesQuery(Object.getPrototypeOf(req) as object);
  if (!keepsEdits) return undefined;
  const query: unknown = req.query;
  return isRecord(query) ? query : undefined;
}

function hasContentsAsSent(current: unknown, sent: object): boolean {
  if (typeof current !== 'object' || current === null) return false;
  if (Array.isArray(current) !== Array.isArray(sent)) return false;
  const keys = Object.keys(sent);
  if (keys.length !== Object.keys(current).length) return false;
  return keys.every((key) => isAsSent(getOwn(current, key), getOwn(sent, key)));
}

function isConvertedFrom(current: unknown, sent: string): boolean {
  // Only plain digits count. If the app made 1 of `10e-1`, reading that string again by Fossil's rules would give 10.
  if (typeof current === 'number') return PLAIN_NUMBER.test(sent) && Number(sent) === current;
  const hasOneSpelling = typeof current === 'boolean' || typeof current === 'bigint' || current === null;
  return hasOneSpelling && String(current) === sent;
}

/** Whether a value in `req.query` is still what the client sent, or only that string converted, as `'5'` to `5`. */
export function isAsSent(current: unknown, sent: unknown): boolean {
  if (current === sent) return true;
  if (typeof sent === 'object' && sent !== null) return hasContentsAsSent(current, sent);
  return typeof sent === 'string' && isConvertedFrom(current, sent);
}

/** What `req.query` would be for this query string, had the app not edited it. */
export function parsedByApp(req: Request, search: string): object {
  const parser = settingsOf(req)['query parser fn'];
  // An app may have turned its parser off, and a mock request has no app.
  if (!parser) return 'app' in req ? {} : parse(search);
  const parsed = parser(search);
  // The app's own parser may be async by mistake, and its rejection must not end the process.
  ignoreRejection(parsed);
  return parsed;
}

/** Whether the app's parser takes `a` and `a[]` for two names. Express's `simple` does, and `extended` does not. */
export function keepsSpellingsApart(req: Request): boolean {
  const parsed = parsedByApp(req, 'a=1&a[]=2');
  return parsed instanceof URLSearchParams || getOwn(parsed, 'a[]') !== undefined;
}
