// Leans on what `res.send` does to a text: it adds a weak ETag of a known form, and answers 304 to a request with
// a condition. It also leans on the names of Express's own functions, to tell them from the app's.

import { hash } from 'node:crypto';
import type { Request, Response } from 'express';
import { settingsOf } from './app-settings';

/** `hash` came with Node 20.12. */
const CAN_HASH = typeof hash === 'function';

interface Named {
  readonly name: string;
}

/** Reading a function's name is slow, so the last one that passed is remembered. */
function stockTest(name: string): (method: Named) => boolean {
  let known: Named | undefined;
  return (method) => {
    if (method !== known && method.name === name) known = method;
    return method === known;
  };
}

const isStockSend = stockTest('send');
const isStockEtag = stockTest('generateETag');

/**
 * Whether `res.end` can stand in for `res.send`, which copies the text, parses its type again, and writes the
 * headers and the body apart. It cannot if the app has its own `send` or its own kind of ETag, nor where the answer
 * may have no body.
 */
export function canSkipSend(req: Request, res: Response): boolean {
  const { etag, 'etag fn': makeEtag } = settingsOf(req);
  const { method, headers } = req;
  return (
    CAN_HASH &&
    (makeEtag === undefined || (etag === 'weak' && isStockEtag(makeEtag))) &&
    !Object.hasOwn(res, 'send') &&
    isStockSend(res.send) &&
    method !== 'HEAD' &&
    headers['if-none-match'] === undefined &&
    headers['if-modified-since'] === undefined
  );
}

/** Adds the ETag that `res.send` would, except to a POST, whose answer no cache keeps. */
export function addEtag(req: Request, res: Response, text: string, bytes: number): void {
  if (req.method === 'POST' || !settingsOf(req)['etag fn'] || res.hasHeader('etag')) return;
  res.setHeader('ETag', `W/"${bytes.toString(16)}-${hash('sha1', text, 'base64').slice(0, 27)}"`);
}
