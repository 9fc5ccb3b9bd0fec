import { AsyncResource } from 'node:async_hooks';
import type { IncomingMessage } from 'node:http';
import { brotliDecompressSync, gunzipSync, inflateSync } from 'node:zlib';
import { raw } from 'body-parser';
import type { Request, Response } from 'express';
import createError from 'http-errors';
import { errors, type ApiError } from '../errors/catalogue';
import { statusOf, tooLargeMessage, type Thrown } from '../errors/status';
import { isRecord, safeGet, shorten } from '../support/values';
import { announcesBody } from './headers';

/** Whether the body is as most are: announced by its length, not compressed, and on a stream that nobody has touched. */
function isPlainBody(req: IncomingMessage): boolean {
  const { headers } = req;
  const isEncoded = headers['transfer-encoding'] !== undefined || headers['content-encoding'] !== undefined;
  if (isEncoded || headers['content-length'] === undefined) return false;
  const isTouched = req.readableFlowing !== null || req.readableEncoding !== null || req.readableDidRead;
  if (isTouched || !req.readable) return false;
  // Node's HTTP/1 parser holds a body to its announced length. A stream made by a test or an adapter may be longer.
  const isFedByNode = req.httpVersionMajor === 1 && !req.complete && req.socket.readable;
  return isFedByNode;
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

/** Gets the body as bytes, or as whatever an earlier reader has made of it. */
type OnBody = (error: unknown, body?: unknown) => void;

type BodyReader = (req: Request, res: Response, done: OnBody) => void;

const INFLATERS = new Map([
  ['gzip', gunzipSync],
  ['deflate', inflateSync],
  ['br', brotliDecompressSync],
]);

/** Compression can add a little to a body that is just within the limit. */
const FRAMING_ALLOWANCE = 1024;

export const CLOSED_EARLY = 'The connection closed before the body was read';

export function tooLarge(limit: number): ApiError {
  return errors.InvalidRequest(tooLargeMessage(limit), { status: 413 });
}

function encodingOf(req: Request): string {
  return req.headers['content-encoding']?.toLowerCase() ?? 'identity';
}

/** Gives body-parser's errors their result code, and names the encoding in zlib's. */
function explain(cause: unknown, req: Request, limit: number): ApiError {
  const { code, type, errno, expose, message } = cause as Thrown;
  if (code === 'ERR_BUFFER_TOO_LARGE') return tooLarge(limit);
  if (type === 'request.aborted') return errors.InvalidRequest(CLOSED_EARLY, { cause });
  const isFromZlib = errno !== undefined && encodingOf(req) !== 'identity';
  if (isFromZlib)
    return errors.InvalidRequest(`The body is not valid ${shorten(encodingOf(req), 20)} data`, { cause });
  if (expose !== true) return errors.Unknown({ cause });
  const reason = type === 'entity.too.large' ? tooLargeMessage(limit) : shorten(String(message), 200);
  return errors.InvalidRequest(reason, { status: statusOf(cause as Thrown), cause });
}

/** Express 4's parsers look for this mark, and fail on a finished stream without it. */
function markRead(req: Request): void {
  (req as { _body?: boolean })._body = true;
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
  if (!isRecord(body)) return body !== undefined;
  return safeGet(req, '_body') === true || Object.keys(body).length > 0;
}

/** The body that an earlier parser or a serverless host has left. A host may leave the bytes still compressed. */
function existingBody(req: Request, limit: number): unknown {
  const body: unknown = hasBodyValue(req) ? req.body : (safeGet(req, 'rawBody') ?? req.body);
  if (!ArrayBuffer.isView(body)) return body;
  const bytes = Buffer.from(body.buffer, body.byteOffset, body.byteLength);
  const isAsSent = !req.readableEnded || bytes.length === Number(req.headers['content-length']);
  const inflate = isAsSent ? INFLATERS.get(encodingOf(req)) : undefined;
  return inflate ? inflate(bytes, { maxOutputLength: limit }) : bytes;
}

function useExistingBody(req: Request, limit: number, done: OnBody): void {
  let body: unknown;
  try {
    body = existingBody(req, limit);
  } catch (error) {
    return done(explain(error, req, limit));
  }
  done(undefined, body);
}

/** The most bytes that may arrive, before they are inflated. */
function wireLimitOf(req: Request, limit: number): number {
  return encodingOf(req) === 'identity' ? limit : limit + FRAMING_ALLOWANCE;
}

/** Returns a reader that uses body-parser, for the bodies that are compressed, chunked or otherwise unusual. */
function generalReader(limit: number): BodyReader {
  let readRaw: ReturnType<typeof raw> | undefined;

  return (req, res, done) => {
    let isSettled = false;
    // body-parser reports an oversized body only when all of it has arrived.
    if (req.headers['content-length'] === undefined) {
      const wireLimit = wireLimitOf(req, limit);
      let received = 0;
      req.on('data', (chunk: Buffer) => {
        received += chunk.length;
        if (isSettled || received <= wireLimit) return;
        isSettled = true;
        done(tooLarge(limit));
      });
    }

    const bodyBefore: unknown = req.body;
    readRaw ??= raw({ type: () => true, limit });
    readRaw(req, res, (error?: unknown) => {
      if (isSettled) return;
      isSettled = true;
      const body: unknown = req.body;
      req.body = bodyBefore;
      markRead(req);
      if (error) done(explain(error, req, limit));
      else done(undefined, Buffer.isBuffer(body) ? body : undefined);
    });
    // An earlier middleware may have paused the stream, and a new listener does not restart it.
    if (req.isPaused() && encodingOf(req) === 'identity') req.resume();
  };
}

/** Returns a function that gets a request's body, of at most `limit` bytes, and leaves `req.body` as it is. */
export function bodyReader(limit: number): BodyReader {
  const readUnusualBody = generalReader(limit);

  return function readBody(req, res, done) {
    const isAlreadyRead = req.readableEnded || (hasBodyValue(req) && !isStillOnStream(req));
    if (isAlreadyRead) return useExistingBody(req, limit, done);
    if (Number(req.headers['content-length']) > wireLimitOf(req, limit)) return done(tooLarge(limit));
    if (!isPlainBody(req)) return readUnusualBody(req, res, done);

    markRead(req);
    collect(req, (error, bytes) => done(error && explain(error, req, limit), bytes));
  };
}
