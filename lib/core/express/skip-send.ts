// Relies on what `res.send` does to a string: it adds a weak ETag of a known form, and responds with 304 to a
// conditional request that is fresh.

import { hash } from 'node:crypto';
import type { Request, Response } from 'express';
import { memoize } from '../support/values';
import { settingsOf } from './request-objects';
import { hasStockSend } from './stock-methods';

/** `hash` came with Node 20.12. */
const CAN_HASH = typeof hash === 'function';

/** Express's own ETag, with a one-shot hash that speeds up the "small GET" load. */
const etagOf = (body: string | Buffer, bytes: number): string =>
  `W/"${bytes.toString(16)}-${hash('sha1', body, 'base64').slice(0, 27)}"`;

const isStockEtag = memoize(
  (make: (body: Buffer) => string): boolean => make(Buffer.from('1')) === etagOf('1', 1),
);

function hasStockEtagOrNone(req: Request): boolean {
  const { etag, 'etag fn': makeEtag } = settingsOf(req);
  return makeEtag === undefined || (etag === 'weak' && isStockEtag(makeEtag));
}

function isConditional({ headers }: Request): boolean {
  return headers['if-none-match'] !== undefined || headers['if-modified-since'] !== undefined;
}

/**
 * Whether `res.end` can stand in for `res.send`, which copies the string, parses its type again, and writes the
 * headers and the body apart. That speeds up the "small GET" load.
 */
export function canSkipSend(req: Request, res: Response): boolean {
  if (!CAN_HASH || isConditional(req)) return false;
  return hasStockEtagOrNone(req) && hasStockSend(res);
}

/** Adds the ETag that `res.send` would, except to a POST, whose response no cache keeps. */
export function addEtag(req: Request, res: Response, body: string | Buffer, bytes: number): void {
  if (req.method === 'POST' || !settingsOf(req)['etag fn'] || res.hasHeader('etag')) return;
  res.setHeader('ETag', etagOf(body, bytes));
}
