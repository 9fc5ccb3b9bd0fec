import type { NextFunction, Request, Response } from 'express';
import { errors } from '../errors/catalogue';
import { settle } from '../express/settle';
import { checkIsObject, ignoresBody, interpret, lostBody } from '../request/interpret-body';
import { announcesBody, isJson, mayBeJson, mediaTypeOf, type MediaType } from '../request/media-type';
import { isCrossOrigin } from '../request/origin';
import { checkParsed } from '../request/parse-json';
import { bodyReader, tooLarge } from '../request/read-body';
import { sniffChecks, toBytes, type SniffJsonOptions } from '../request/sniff-options';
import { verifyBody } from '../request/verify-body';
import { described } from '../state/description';
import { isRest, stateOf, type State } from '../state/state';
import type { Middleware } from '../support/middleware';
import { checkOptions } from '../support/options';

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
    if (!state.input.body) state.input.body = interpret(body, req, media, maxDepth);
    else if (!state.input.body.fault) checkParsed(req.body, maxDepth);
    checkIsObject(state.input.body.text === '' ? undefined : req.body, state);

    const needsNoPreflight = media.type === 'text/plain' && !state.input.body.fault;
    if (needsNoPreflight && req.headers.cookie && !state.scope.trustedOrigin && isCrossOrigin(req)) {
      throw errors.Denied('Cross-origin text/plain JSON may not carry cookies; send it as application/json');
    }
  }

  function sniffJson(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    state.scope.sniffed = true;
    if (ignoresBody(req, state)) return next();
    if (trustedOrigins.includes(req.headers.origin ?? '')) state.scope.trustedOrigin = true;

    const media = mediaTypeOf(req);
    const isUsual = isRest(state) ? isJson(media.type) : !types && mayBeJson(media.type);
    if (!isUsual && !(types?.length && req.is(types))) return next();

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
    if (state.input.body) onBody(undefined, state.input.body.bytes ?? req.body);
    else readBody(req, res, onBody);
  }
  return described(sniffJson, { name: 'sniffJson' });
}
