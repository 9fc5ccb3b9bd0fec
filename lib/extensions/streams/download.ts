// Sends a stream or a Blob that a handler has returned.

import type { Readable } from 'node:stream';
import { types } from 'node:util';
import type { NextFunction, Response } from 'express';
import { asError } from '../../core/express/next';
import { raise } from '../../core/response/raise';
import { abortControllerOf, stateOf } from '../../core/state/state';
import { typeName } from '../../core/support/values';
import { closeStream, readableOf, type Stream } from './sources';
import { writerFor } from './writer';

export { closeStream, isBlob, isStream } from './sources';

/** Closes the connection so that the client can tell. HTTP/1.0 ends a whole body by closing too, so it needs a reset. */
function breakOff(res: Response): void {
  try {
    if (res.req.httpVersion === '1.0') res.socket?.resetAndDestroy();
  } catch {
    // Only a plain TCP socket can be reset.
  }
  res.destroy();
}

/** Before the first byte an error is an ordinary response. After it, half a file must not pass for a whole one. */
function fail(error: unknown, res: Response, next: NextFunction): void {
  if (!res.headersSent) return next(asError(error));
  raise(asError(error), res, { isSettled: true });
  breakOff(res);
}

/** The client cannot be told of a late error, so even a 4xx has to become a server error, which is logged. */
function lateFailure(cause: unknown): Error {
  return new Error('respond: the download failed after its first byte', { cause });
}

/** `compression` would send the headers before it rejected anything else. */
function checkedPiece(piece: unknown): Uint8Array | string {
  if (typeof piece === 'string' || types.isUint8Array(piece)) return piece;
  throw new TypeError(`respond: a download's stream must give strings or bytes, got ${typeName(piece)}`);
}

function wrongLength(declared: number, found: string): Error {
  return new Error(`respond: Content-Length is ${declared}, but the stream has ${found} bytes`);
}

async function copy(source: Readable, res: Response): Promise<void> {
  const { ending } = stateOf(res);
  const write = writerFor(res);
  // Node does not check this. A longer body would be cut short unnoticed, and a shorter one leave the client waiting.
  // Without the header it is NaN, for which both comparisons are false.
  const declared = Number(res.getHeader('Content-Length'));
  let length = 0;
  // It would complete the response, so it waits until the source has ended without an error or more bytes.
  let lastPiece: Uint8Array | string | undefined;
  for await (const chunk of source) {
    if (ending.timeout) return;
    const piece = checkedPiece(chunk);
    length += Buffer.byteLength(piece);
    if (length > declared) throw wrongLength(declared, 'more');
    // An empty write would send the headers, and use up the chance of an error response.
    if (piece.length === 0) continue;
    if (length === declared) lastPiece = piece;
    else await write(piece);
  }
  if (length < declared) throw wrongLength(declared, String(length));
  if (!ending.timeout) res.end(lastPiece);
}

/** Sends a stream as it is, under the type that `res` has. A disconnect, a deadline or HEAD closes it. */
export function sendStream(stream: Stream, res: Response, next: NextFunction): void {
  const { signal } = abortControllerOf(res);
  const { ending } = stateOf(res);
  res.setHeader('X-Content-Type-Options', 'nosniff');
  if (signal.aborted || res.req.method === 'HEAD') {
    closeStream(stream);
    res.end();
    return;
  }

  const source = readableOf(stream);
  function stop(): void {
    closeStream(source);
    // A deadline sends its own error response while it still can, and otherwise only aborts the signal.
    const isCutByDeadline = !res.closed && !ending.timeout;
    if (isCutByDeadline) fail(signal.reason, res, next);
  }

  signal.addEventListener('abort', stop);
  copy(source, res)
    .finally(() => signal.removeEventListener('abort', stop))
    .catch((error: unknown) => {
      if (signal.aborted || ending.timeout) return;
      fail(res.headersSent ? lateFailure(error) : error, res, next);
    });
}

/** Sends a Blob with its length. It has its own type, unless the handler has set one. */
export function sendBlob(blob: Blob, hasHandlersType: boolean, res: Response, next: NextFunction): void {
  if (!hasHandlersType) res.setHeader('Content-Type', blob.type || 'application/octet-stream');
  res.setHeader('Content-Length', blob.size);
  sendStream(blob.stream(), res, next);
}
