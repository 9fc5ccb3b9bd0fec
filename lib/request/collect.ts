import { AsyncResource } from 'node:async_hooks';
import type { IncomingMessage } from 'node:http';
import createError from 'http-errors';

/** Whether the body is as most are: announced by its length, not compressed, and on a stream that nobody has touched. */
export function isPlainBody(req: IncomingMessage): boolean {
  return (
    req.headers['content-length'] !== undefined &&
    req.headers['transfer-encoding'] === undefined &&
    req.headers['content-encoding'] === undefined &&
    req.readableFlowing === null &&
    req.readableEncoding === null &&
    req.readable &&
    !req.readableDidRead &&
    // Node's parser holds a body to its announced length. A stream made by a test or an adapter may not be.
    req.httpVersionMajor === 1 &&
    !req.complete &&
    req.socket.readable
  );
}

/** Reads a plain body, at less cost than body-parser's general way. It calls back once, in the caller's async context. */
export function collect(req: IncomingMessage, done: (error: unknown, bytes?: Buffer) => void): void {
  const context = new AsyncResource('express-envelope.body');
  let chunks: Buffer[] | undefined = [];

  function finish(): void {
    if (!chunks) return;
    const bytes = chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
    chunks = undefined;
    const error = req.readableEnded
      ? undefined
      : createError(400, 'request aborted', { type: 'request.aborted', code: 'ECONNABORTED' });
    context.runInAsyncScope(done, undefined, error, bytes);
  }
  req.on('data', (chunk: Buffer) => chunks?.push(chunk));
  req.on('end', finish).on('close', finish);
}
