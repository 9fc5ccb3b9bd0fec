// The middleware behind `sniffJson`. It is apart from that factory, so that a bundle with only `mergeEnvelope`, which
// runs it with the defaults, has no code for checking options or for `verify`.

import type { NextFunction, Request, Response } from 'express';
import { errors } from '../errors/catalogue';
import { runAppCode } from '../express/next';
import { checkParsed } from '../json/parse';
import type { SniffedBody } from '../state/input';
import type { Middleware } from '../state/middleware';
import { isRest, stateOf, type State } from '../state/state';
import { announcesBody, isCrossOrigin, isJson, mayBeJson, mediaTypeOf, type MediaType } from './headers';
import { checkIsObject, ignoresBody, interpret, lostBody } from './interpret-body';
import { bodyReader, tooLarge } from './read-body';

const DEFAULT_LIMIT = 1024 * 1024;
const DEFAULT_MAX_DEPTH = 128;

/** The options of `sniffJson`, after they were checked. */
export interface BodySettings {
  readonly types?: string[];
  /** In bytes. */
  readonly limit?: number;
  readonly maxDepth?: number;
  readonly trustedOrigins?: readonly string[];
  /** Rejects if the body must not be parsed. */
  readonly verify?: (req: Request, res: Response, body: unknown) => Promise<void>;
  /** Sets `req.body`, and returns undefined for a body that is not meant as JSON. Default: `interpret`. */
  readonly parse?: (
    body: unknown,
    req: Request,
    media: MediaType,
    maxDepth: number,
  ) => SniffedBody | undefined;
}

function readsType(req: Request, state: State, { type }: MediaType, { types }: BodySettings): boolean {
  // Under `restApi` the `types` option adds to the default types. Elsewhere it replaces them.
  const isDefaultType = isRest(state) ? isJson(type) : !types && mayBeJson(type);
  return isDefaultType || Boolean(types?.length && req.is(types));
}

function checkSize(body: unknown, limit = DEFAULT_LIMIT): void {
  const hasSize = typeof body === 'string' || Buffer.isBuffer(body);
  if (hasSize && Buffer.byteLength(body) > limit) throw tooLarge(limit);
}

function parseBody(
  body: unknown,
  req: Request,
  media: MediaType,
  settings: BodySettings,
): SniffedBody | undefined {
  const { limit, maxDepth = DEFAULT_MAX_DEPTH, parse = interpret } = settings;
  checkSize(body, limit);
  const sniffed = parse(body, req, media, maxDepth);
  return sniffed && limit ? { ...sniffed, limitedAt: req.baseUrl } : sniffed;
}

/** After another `sniffJson`, only the limits that the app gave this one apply, and not the defaults. */
function checkOwnLimits(
  body: unknown,
  req: Request,
  earlier: SniffedBody,
  { limit, maxDepth }: BodySettings,
): void {
  // A limit that was set for a longer path beats that of the current mount. A route's own limit always applies.
  const { limitedAt = '' } = earlier;
  const isOverruled = req.route === undefined && limitedAt.length > req.baseUrl.length;
  if (limit && !isOverruled) checkSize(body, limit);
  if (maxDepth && !earlier.fault) checkParsed(req.body, maxDepth);
}

/** A browser sends `text/plain` without a preflight, so any page could send JSON that way with the user's cookies. */
function checkIsNotForged(req: Request, state: State): void {
  const hasCookiesToAbuse = req.headers.cookie && !state.scope.trustedOrigin;
  if (!hasCookiesToAbuse || !isCrossOrigin(req)) return;
  throw errors.Denied('Cross-origin text/plain JSON may not carry cookies; send it as application/json');
}

/** Parses the body into `req.body`, unless an earlier `sniffJson` has. Throws if the body is not acceptable. */
function acceptBody(
  body: unknown,
  req: Request,
  state: State,
  media: MediaType,
  settings: BodySettings,
): void {
  if (state.input.body) checkOwnLimits(body, req, state.input.body, settings);
  else state.input.body = parseBody(body, req, media, settings);

  const sniffed = state.input.body;
  if (!sniffed) return;
  checkIsObject(sniffed.text === '' ? undefined : req.body, state);
  const isJsonAsPlainText = media.type === 'text/plain' && !sniffed.fault;
  if (isJsonAsPlainText) checkIsNotForged(req, state);
}

export function bodyMiddleware(settings: BodySettings): Middleware {
  const readBody = bodyReader(settings.limit ?? DEFAULT_LIMIT);

  return function sniffJson(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    state.scope.sniffed = true;
    if (ignoresBody(req, state)) return next();
    if (settings.trustedOrigins?.includes(req.headers.origin ?? '')) state.scope.trustedOrigin = true;
    const media = mediaTypeOf(req);
    if (!readsType(req, state, media, settings)) return next();

    const onBody = (error: unknown, found?: unknown): void => {
      if (error) return next(error);
      if (found === undefined && announcesBody(req)) return next(lostBody(req));
      const isEmpty = found === undefined || req.headers['content-length'] === '0';
      const body = isEmpty ? Buffer.alloc(0) : found;
      const verify = (): unknown => settings.verify?.(req, res, body);
      runAppCode(res, next, verify, () => {
        acceptBody(body, req, state, media, settings);
        next();
      });
    };
    // After another sniffJson the body is parsed already, but this one's options still apply.
    if (state.input.body) onBody(undefined, state.input.body.bytes ?? req.body);
    else readBody(req, res, onBody);
  };
}
