import type { NextFunction, Request, Response } from 'express';
import { errors } from '../errors/catalogue';
import { settle, type Middleware } from '../express/middleware';
import { decodeText } from '../request/decode';
import { announcesBody, mayBeJson, mediaTypeOf, type MediaType } from '../request/media-type';
import { isCrossOrigin } from '../request/origin';
import { checkParsed, parseJson } from '../request/parse-json';
import { bodyReader, tooLarge } from '../request/read-body';
import { sniffChecks, toBytes, type SniffJsonOptions } from '../request/sniff-options';
import { verifyBody } from '../request/verify-body';
import { stateOf, type SniffedBody, type State } from '../state/state';
import { checkOptions } from '../support/options';

/** GET and HEAD have no body here. In CLI mode the method is only a way to find the route. */
export function ignoresBody({ method }: Request, state: State): boolean {
  return (method === 'GET' || method === 'HEAD') && !state.cli;
}

/** Tells a JSON string that an earlier parser has unquoted from text that it left as it came, by the length. */
function isUnquoted(body: string, req: Request, { type, charset = 'utf-8' }: MediaType): boolean {
  if (type === 'text/plain' || charset !== 'utf-8' || req.headers['content-encoding']) return false;
  const shortBy = Number(req.headers['content-length']) - Buffer.byteLength(body);
  // A byte-order mark accounts for three bytes.
  return shortBy >= 2 && !(shortBy === 3 && /^\s*[[{]/.test(body));
}

/** Sets `req.body` from bytes, from text or from an earlier parser's value. */
function interpret(body: unknown, req: Request, media: MediaType, maxDepth: number): SniffedBody {
  const bytes = Buffer.isBuffer(body) ? body : undefined;
  const unparsed = typeof body === 'string' && !isUnquoted(body, req, media) ? body : undefined;
  const text = bytes ? decodeText(bytes, media.charset) : unparsed;
  if (text === undefined) {
    checkParsed(body, maxDepth);
    return {};
  }

  const parsed = parseJson(text, maxDepth);
  if (parsed.fault === undefined) {
    req.body = parsed.value;
    return { bytes, text };
  }
  if (media.type === 'text/plain') req.body = text;
  else if (text !== '') throw errors.InvalidRequest(parsed.fault);
  return { bytes, text, fault: text === '' ? 'The body is empty' : parsed.fault };
}

/** Nothing is waited for, and nothing that was sent is passed over in silence. */
function lostBody(req: Request): Error {
  return req.socket.destroyed || !req.readableEnded
    ? errors.InvalidRequest('The connection closed before the body was read')
    : new Error(
        'sniffJson: an earlier middleware read the body and left nothing in req.body; mount sniffJson first',
      );
}

/**
 * Parses JSON bodies into `req.body`, also those sent as `text/plain`. Other types are left unread.
 *
 * @example
 * app.post('/beacon', sniffJson({ limit: '10kb' }), (req, res) => res.json(req.body));
 */
export function sniffJson(options: SniffJsonOptions = {}): Middleware {
  checkOptions('sniffJson', options, sniffChecks);
  const { maxDepth = 128, verify, trustedOrigins = [] } = options;
  const types = options.types && [...options.types];
  const limit = toBytes(options.limit ?? '1mb');
  const readBody = bodyReader(limit);

  function accept(body: unknown, req: Request, state: State, media: MediaType): void {
    const sized = typeof body === 'string' || Buffer.isBuffer(body);
    if (sized && Buffer.byteLength(body) > limit) throw tooLarge(limit);
    if (!state.body) state.body = interpret(body, req, media, maxDepth);
    else if (!state.body.fault) checkParsed(req.body, maxDepth);

    const needsNoPreflight = media.type === 'text/plain' && !state.body.fault;
    if (needsNoPreflight && req.headers.cookie && !state.trustedOrigin && isCrossOrigin(req)) {
      throw errors.Denied('Cross-origin text/plain JSON may not carry cookies; send it as application/json');
    }
  }

  return function sniffJson(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    state.sniffed = true;
    if (ignoresBody(req, state)) return next();
    if (trustedOrigins.includes(req.headers.origin ?? '')) state.trustedOrigin = true;

    const media = mediaTypeOf(req);
    if (!(types ? types.length > 0 && req.is(types) : mayBeJson(media.type))) return next();

    const onBody = (error: unknown, found?: unknown): void => {
      if (error) return next(error);
      if (found === undefined && announcesBody(req)) return next(lostBody(req));
      const body = found === undefined || req.headers['content-length'] === '0' ? Buffer.alloc(0) : found;
      settle(
        res,
        next,
        () => verify && verifyBody(verify, req, res, body),
        () => {
          accept(body, req, state, media);
          next();
        },
      );
    };
    // After another sniffJson the body is parsed already, but this one's limits and `verify` still apply.
    if (state.body) onBody(undefined, state.body.bytes ?? req.body);
    else readBody(req, res, onBody);
  };
}
