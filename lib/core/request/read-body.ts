import { AsyncResource } from 'node:async_hooks';
import type { IncomingMessage } from 'node:http';
import { brotliDecompressSync, gunzipSync, inflateSync } from 'node:zlib';
import { raw } from 'body-parser';
import type { Request, Response } from 'express';
import createError from 'http-errors';
import { errors, type ApiError } from '../errors/catalogue';
import { statusOf, tooLargeText, type Thrown } from '../errors/status';
import { isRecord, safeGet, shorten } from '../support/values';
import { announcesBody } from './headers';

/** Whether the body is as most are: announced by its length, not compressed, and on a stream that nobody has touched. */
function isPlainBody(req: IncomingMessage): boolean {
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

/** Reads a plain body, faster than body-parser on the "1 kB POST" load. It calls back once, in the caller's async context. */
function collect(req: IncomingMessage, done: (error: unknown, bytes?: Buffer) => void): void {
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

/** Gets the body as bytes, or in whatever form an earlier reader left it. */
type BodyReader = (req: Request, res: Response, done: (error: unknown, body?: unknown) => void) => void;

const INFLATERS = new Map([
  ['gzip', gunzipSync],
  ['deflate', inflateSync],
  ['br', brotliDecompressSync],
]);

/** Compression can add a little to a body that is just within the limit. */
const FRAMING_ALLOWANCE = 1024;

export const CLOSED_EARLY = 'The connection closed before the body was read';

export function tooLarge(limit: number): ApiError {
  return errors.InvalidRequest(tooLargeText(limit), { status: 413 });
}

function encodingOf(req: Request): string {
  return req.headers['content-encoding']?.toLowerCase() ?? 'identity';
}

/** Gives body-parser's errors their result code, and names the encoding in zlib's. */
function explain(cause: unknown, req: Request, limit: number): ApiError {
  const { code, type, errno, expose, message } = cause as Thrown;
  if (code === 'ERR_BUFFER_TOO_LARGE') return tooLarge(limit);
  if (type === 'request.aborted') return errors.InvalidRequest(CLOSED_EARLY, { cause });
  if (errno !== undefined && encodingOf(req) !== 'identity')
    return errors.InvalidRequest(`The body is not valid ${shorten(encodingOf(req), 20)} data`, { cause });
  if (expose !== true) return errors.Unknown({ cause });
  const text = type === 'entity.too.large' ? tooLargeText(limit) : shorten(String(message), 200);
  return errors.InvalidRequest(text, { status: statusOf(cause as Thrown), cause });
}

/**
 * Whether nobody has read the body yet, whatever a middleware may have put in `req.body`. This is known only of a
 * request that a server has received. A host or a mock that makes its own request hands the body over in `req.body`.
 */
export function isStillOnStream(req: Request): boolean {
  const isFromServer = Boolean(safeGet(req.socket, 'server'));
  const isTouched = req.readableDidRead || req.readableEnded || safeGet(req, '_body') === true;
  return isFromServer && !isTouched && announcesBody(req);
}

/** Whether `req.body` holds the body. Express 4's parsers leave an empty object on a request that they did not read. */
export function hasBodyValue(req: Request): boolean {
  const body: unknown = req.body;
  return isRecord(body) ? safeGet(req, '_body') === true || Object.keys(body).length > 0 : body !== undefined;
}

/** A parser inflates what it reads. A platform may hand over the bytes as they were sent. */
function leftBody(req: Request, limit: number): unknown {
  const left: unknown = hasBodyValue(req) ? req.body : (safeGet(req, 'rawBody') ?? req.body);
  if (!ArrayBuffer.isView(left)) return left;
  const bytes = Buffer.from(left.buffer, left.byteOffset, left.byteLength);
  const asSent = !req.readableEnded || bytes.length === Number(req.headers['content-length']);
  const inflate = asSent ? INFLATERS.get(encodingOf(req)) : undefined;
  return inflate ? inflate(bytes, { maxOutputLength: limit }) : bytes;
}

/** Express 4's parsers look for this mark, and fail on a finished stream without it. */
function markRead(req: Request): void {
  (req as { _body?: boolean })._body = true;
}

export function bodyReader(limit: number): BodyReader {
  let readRaw: ReturnType<typeof raw> | undefined;

  return function readBody(req, res, done) {
    if (req.readableEnded || (hasBodyValue(req) && !isStillOnStream(req))) {
      let body: unknown;
      try {
        body = leftBody(req, limit);
      } catch (error) {
        return done(explain(error, req, limit));
      }
      return done(undefined, body);
    }

    // body-parser reports an oversized body only when all of it has arrived, so these two checks answer first.
    const wireLimit = encodingOf(req) === 'identity' ? limit : limit + FRAMING_ALLOWANCE;
    const length = req.headers['content-length'];
    if (Number(length) > wireLimit) return done(tooLarge(limit));
    if (isPlainBody(req)) {
      markRead(req);
      return collect(req, (error, bytes) => done(error && explain(error, req, limit), bytes));
    }

    let settled = false;
    if (length === undefined) {
      let received = 0;
      req.on('data', (chunk: Buffer) => {
        received += chunk.length;
        if (settled || received <= wireLimit) return;
        settled = true;
        done(tooLarge(limit));
      });
    }

    const before: unknown = req.body;
    readRaw ??= raw({ type: () => true, limit });
    readRaw(req, res, (error?: unknown) => {
      if (settled) return;
      settled = true;
      const body: unknown = req.body;
      req.body = before;
      markRead(req);
      if (error) done(explain(error, req, limit));
      else done(undefined, Buffer.isBuffer(body) ? body : undefined);
    });
    // An earlier middleware may have paused the stream, and a new listener does not restart it.
    if (req.isPaused() && encodingOf(req) === 'identity') req.resume();
  };
}
