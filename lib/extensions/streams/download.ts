// Sends a stream or a Blob that a handler has returned.

import { Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import type { NextFunction, Response } from 'express';
import { asError } from '../../core/express/next';
import { raise } from '../../core/response/raise';
import { abortControllerOf, stateOf } from '../../core/state/state';
import { ignore } from '../../core/support/values';
import { writerFor } from './writer';

/** A Node stream, which may be of an older kind that can be neither iterated nor destroyed. */
type NodeStream = Pick<Readable, 'pipe' | 'on'> & Partial<Readable>;

export type Stream = NodeStream | ReadableStream;

/** `instanceof` would load Node's web streams for every app, and miss the classes of another realm. */
const tagOf = (value: unknown): unknown =>
  (value as { [Symbol.toStringTag]?: unknown } | null | undefined)?.[Symbol.toStringTag];

function isNodeStream(value: unknown): value is NodeStream {
  const candidate = value as Partial<NodeStream> | null | undefined;
  return typeof candidate?.pipe === 'function' && typeof candidate.on === 'function';
}

export function isStream(value: unknown): value is Stream {
  return isNodeStream(value) || tagOf(value) === 'ReadableStream';
}

export function isBlob(value: unknown): value is Blob {
  const tag = tagOf(value);
  return tag === 'Blob' || tag === 'File';
}

/** Frees what a stream holds, such as a file or a database's cursor. */
export function closeStream(stream: Stream): void {
  if (isNodeStream(stream)) {
    stream.on('error', ignore);
    stream.destroy?.();
  } else {
    stream.cancel().catch(ignore);
  }
}

/** Any kind of stream as one of Node's own. Destroying that closes the source. */
function readableOf(source: Stream): Readable {
  if (source instanceof Readable) return source;
  if (!isNodeStream(source)) return Readable.fromWeb(source);
  return new Readable().wrap(source as Readable).once('close', () => closeStream(source));
}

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

async function copy(source: Readable, res: Response): Promise<void> {
  const { ending } = stateOf(res);
  const write = writerFor(res);
  for await (const chunk of source as AsyncIterable<Uint8Array | string>) {
    if (ending.timeout) return;
    // An empty write would send the headers, and use up the chance of an error response.
    if (chunk.length !== 0) await write(chunk);
  }
  if (!ending.timeout) res.end();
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
      if (!signal.aborted && !ending.timeout) fail(error, res, next);
    });
}

/** Sends a Blob with its length. It has its own type, unless the handler has set one. */
export function sendBlob(blob: Blob, hasHandlersType: boolean, res: Response, next: NextFunction): void {
  if (!hasHandlersType) res.setHeader('Content-Type', blob.type || 'application/octet-stream');
  res.setHeader('Content-Length', blob.size);
  sendStream(blob.stream(), res, next);
}
