// Leans on what `res.send` does to a text: it adds a weak ETag of a known form, and answers 304 to a request with
// a condition. It also leans on that function being on the last prototype before Node's own.

import { hash } from 'node:crypto';
import { ServerResponse } from 'node:http';
import type { Request, Response } from 'express';
import { memoize } from '../support/values';
import { settingsOf } from './request-objects';

/** `hash` came with Node 20.12. */
const CAN_HASH = typeof hash === 'function';

/** The `send` of Express itself. A wrapper may have taken its place there, but only Express's reads `etag fn`. */
const stockSendOf = memoize((holder: object): object | null => {
  const next = Object.getPrototypeOf(holder) as object | null;
  if (next !== ServerResponse.prototype) return next && stockSendOf(next);
  const { send } = holder as { send?: () => void };
  return send && /['"`]etag fn['"`]/.test(send.toString()) ? send : null;
});

export function hasStockSend(res: Response): boolean {
  return res.send === stockSendOf(Object.getPrototypeOf(res) as object);
}

/** Express's own ETag, with a one-shot hash that speeds up the "small GET" load. */
const etagOf = (text: string, bytes: number): string =>
  `W/"${bytes.toString(16)}-${hash('sha1', text, 'base64').slice(0, 27)}"`;

const isStockEtag = memoize(
  (make: (body: Buffer) => string): boolean => make(Buffer.from('1')) === etagOf('1', 1),
);

/**
 * Whether `res.end` can stand in for `res.send`, which copies the text, parses its type again, and writes the
 * headers and the body apart. That speeds up the "small GET" load. It cannot if the app has its own `send` or its
 * own kind of ETag, nor where the answer may be a 304.
 */
export function canSkipSend(req: Request, res: Response): boolean {
  const { etag, 'etag fn': makeEtag } = settingsOf(req);
  const { headers } = req;
  return (
    CAN_HASH &&
    (makeEtag === undefined || (etag === 'weak' && isStockEtag(makeEtag))) &&
    hasStockSend(res) &&
    headers['if-none-match'] === undefined &&
    headers['if-modified-since'] === undefined
  );
}

/** Adds the ETag that `res.send` would, except to a POST, whose answer no cache keeps. */
export function addEtag(req: Request, res: Response, text: string, bytes: number): void {
  if (req.method === 'POST' || !settingsOf(req)['etag fn'] || res.hasHeader('etag')) return;
  res.setHeader('ETag', etagOf(text, bytes));
}
