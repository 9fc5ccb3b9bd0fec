// The `replace` option, which puts the checked values where an app's older controllers look for them.

import type { Request } from 'express';
import { fieldsOf } from '../../core/request/envelope-of';
import { announcesBody } from '../../core/request/headers';
import { lastSentString, queryOf } from '../../core/request/query';
import type { State } from '../../core/state/state';

/** Express 5 has only a getter for `req.query`, and a serverless host may have one for `req.body`. */
function setProperty(req: Request, name: 'params' | 'query' | 'body', value: unknown): void {
  Object.defineProperty(req, name, { value, writable: true, enumerable: true, configurable: true });
}

function replaceQuery(req: Request, state: State, query: unknown): void {
  // The schema drops the envelope's fields and the token, which the writer and `authenticate` may not have read yet.
  fieldsOf(req, state);
  state.scope.queryToken ??= lastSentString(queryOf(req, state), 'authToken');
  setProperty(req, 'query', query);
}

/** Whether controllers find the payload in `req.body.payload`. A form has no envelope, and an app may have unwrapped it. */
function isPayloadWrapped(req: Request, { scope: { merged, envelope } }: State): boolean {
  if (!merged) return false;
  return envelope ? req.body !== envelope.payload : !announcesBody(req);
}

function replaceBody(req: Request, state: State, payload: unknown): void {
  const { scope } = state;
  const isWrapped = isPayloadWrapped(req, state);
  setProperty(req, 'body', isWrapped ? { ...(req.body as object), payload } : payload);
  if (isWrapped || scope.envelope) scope.envelope = { ...scope.envelope, payload };
}

/** Replaces each part of the request that has a checked value. The headers stay, since Express itself reads them. */
export function replaceParts(req: Request, state: State, checked: Readonly<Record<string, unknown>>): void {
  if ('params' in checked) setProperty(req, 'params', checked.params);
  if ('query' in checked) replaceQuery(req, state, checked.query);
  if ('body' in checked) replaceBody(req, state, checked.body);
}
