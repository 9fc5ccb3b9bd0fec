// Leans on Express 4 keeping `req.query` on the request, on Express 5 making it afresh in a getter of its own
// prototype, and on the function that both compile the `query parser` setting into.

import { parse } from 'node:querystring';
import type { Request } from 'express';
import { getOwn, ignoreRejection, isRecord, memoize } from '../support/values';
import { settingsOf } from './request-objects';

/** Whether the app has put a `query` of its own on `app.request`, in front of Express's. */
const overridesQuery = memoize(
  (holder: object): boolean =>
    'query' in holder &&
    !Object.hasOwn(holder, 'acceptsLanguages') &&
    (Object.hasOwn(holder, 'query') || overridesQuery(Object.getPrototypeOf(holder) as object)),
);

/** `req.query`, where a change to it would last. */
export function editableQuery(req: Request): Readonly<Record<string, unknown>> | undefined {
  const lasts = Object.hasOwn(req, 'query') || overridesQuery(Object.getPrototypeOf(req) as object);
  const query: unknown = lasts && req.query;
  return isRecord(query) ? query : undefined;
}

/** Whether a value is what was sent, or no more than that text converted. */
export function isAsSent(now: unknown, sent: unknown): boolean {
  if (now === sent) return true;
  if (typeof sent === 'object' && sent !== null) {
    if (typeof now !== 'object' || now === null || Array.isArray(now) !== Array.isArray(sent)) return false;
    const keys = Object.keys(sent);
    return (
      keys.length === Object.keys(now).length &&
      keys.every((key) => isAsSent(getOwn(now, key), getOwn(sent, key)))
    );
  }
  if (typeof sent !== 'string') return false;
  // `10e-1` is 1 to JavaScript and 10 to Fossil's rules, so it must not pass for a guard's 1.
  if (typeof now === 'number') return /^-?\d+(?:\.\d+)?$/.test(sent) && Number(sent) === now;
  return (typeof now === 'boolean' || typeof now === 'bigint' || now === null) && String(now) === sent;
}

/** What `req.query` would be for this text, had the app left it alone. */
export function parsedByApp(req: Request, search: string): object {
  // A mock request has no app, and an app may have turned its parser off.
  const parser = settingsOf(req)['query parser fn'] ?? ('app' in req ? () => ({}) : parse);
  const parsed = parser(search);
  ignoreRejection(parsed);
  return parsed;
}

/** Whether the app's parser takes `a` and `a[]` for two names, as Express's `simple` does, and `extended` does not. */
export function keepsSpellingsApart(req: Request): boolean {
  const parsed = parsedByApp(req, 'a=1&a[]=2');
  return parsed instanceof URLSearchParams || getOwn(parsed, 'a[]') !== undefined;
}
