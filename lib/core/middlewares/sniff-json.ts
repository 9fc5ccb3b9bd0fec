import type { NextFunction, Request, Response } from 'express';
import { isApiError } from '../errors/base-error';
import { errors } from '../errors/catalogue';
import { markSuspect } from '../errors/status';
import { runAppCode } from '../express/next';
import { checkParsed } from '../json/parse';
import {
  announcesBody,
  isCrossOrigin,
  isJson,
  mayBeJson,
  mediaTypeOf,
  type MediaType,
} from '../request/headers';
import {
  checkIsObject,
  ignoresBody,
  interpret,
  interpretVerified,
  lostBody,
} from '../request/interpret-body';
import { bodyReader, tooLarge } from '../request/read-body';
import { hasOwnStatus } from '../library-errors/outbound';
import type { SniffedBody } from '../state/input';
import { withDescription, type Middleware } from '../state/middleware';
import { isRest, stateOf, type State } from '../state/state';
import * as is from '../support/checks';
import { checkOptions } from '../support/options';
import { safeGet } from '../support/values';

export interface SniffJsonOptions {
  /**
   * The media types to read, as `req.is` takes them. Default: `application/json`, any `+json` type,
   * `application/javascript`, `text/javascript` and `text/plain`. Under `restApi` the JSON types are always read,
   * and this adds to them.
   */
  types?: readonly string[];
  /** The largest body after inflation, in bytes or as `'500kb'`. Default: `'1mb'`. */
  limit?: number | string;
  /** How deep arrays and objects may nest. Default: 128. */
  maxDepth?: number;
  /** Sees the bytes before they are parsed. To refuse the request it throws, rejects or returns false. */
  verify?: (req: Request, res: Response, bytes: Buffer, encoding: string) => unknown;
  /** Origins, such as `https://app.example`, whose pages may send `text/plain` JSON with cookies. Default: none. */
  trustedOrigins?: readonly string[];
}

type Verify = NonNullable<SniffJsonOptions['verify']>;

const UNITS = ['b', 'kb', 'mb', 'gb'];

/** NaN for anything that is not a size. body-parser would read `'2 megs'` as two bytes. */
function toBytes(limit: unknown): number {
  if (typeof limit === 'number') return limit;
  const match = typeof limit === 'string' ? /^(\d+(?:\.\d+)?) ?([kmg]?b)?$/.exec(limit.toLowerCase()) : null;
  return match ? Math.floor(Number(match[1]) * 1024 ** UNITS.indexOf(match[2] ?? 'b')) : NaN;
}

export const sniffChecks: is.Checks<SniffJsonOptions> = {
  types: is.listOf(
    (type) => typeof type === 'string' && /^[\w.+*-]+\/[\w.+*-]+$/.test(type),
    "an array of media types, such as ['application/json']",
  ),
  limit: {
    expected: "a number of bytes or a size such as '500kb'",
    test: (value) => Number.isSafeInteger(toBytes(value)) && toBytes(value) > 0,
  },
  maxDepth: is.integer(1, 1_000_000),
  verify: is.func,
  trustedOrigins: is.listOf(
    (origin) => typeof origin === 'string' && /^[a-z][a-z\d+.-]*:\/\/[a-z\d.:[\]_-]+$/.test(origin),
    "an array of origins in lower case and without a path, such as ['https://app.example']",
  ),
};

/** Resolves if `verify` accepts the body's bytes. Without the bytes it rejects, so a signature is never skipped. */
async function verifyBody(verify: Verify, req: Request, res: Response, body: unknown): Promise<void> {
  const bytes = Buffer.isBuffer(body) ? body : safeGet(req, 'rawBody');
  if (!Buffer.isBuffer(bytes)) {
    throw new Error(
      'sniffJson: verify needs the raw bytes, which an earlier parser discarded; mount sniffJson first',
    );
  }
  let cause: unknown;
  try {
    if ((await verify(req, res, bytes, mediaTypeOf(req).charset ?? 'utf-8')) !== false) return;
  } catch (thrown) {
    if (isApiError(thrown) || hasOwnStatus(thrown)) throw thrown;
    cause = thrown;
  }
  const refusal = errors.InvalidRequest('The body failed verification of its signature or content', {
    status: 403,
    cause,
  });
  // A plain Error is a refusal. JavaScript's own errors may come from a missing header, or from a bug in the hook.
  throw /^(?:Type|Reference|Range|Syntax)Error$/.test(String(safeGet(cause, 'name')))
    ? markSuspect(refusal)
    : refusal;
}

/** Whether the body was read under a limit for a longer path than the mount at hand. A limit on a route always applies. */
function isLimitedForLongerPath(req: Request, { limitedAt }: SniffedBody): boolean {
  return limitedAt !== undefined && req.route === undefined && limitedAt.length > req.baseUrl.length;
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
  const hasLimit = options.limit !== undefined;
  const hasMaxDepth = options.maxDepth !== undefined;
  const readBody = bodyReader(limit);

  function checkSize(body: unknown): void {
    const isSized = typeof body === 'string' || Buffer.isBuffer(body);
    if (isSized && Buffer.byteLength(body) > limit) throw tooLarge(limit);
  }

  /** Parses the body into `req.body`. Gives undefined for a verified body of another type than JSON. */
  function acceptFirst(body: unknown, req: Request, media: MediaType): SniffedBody | undefined {
    checkSize(body);
    const mayBeOtherType = verify !== undefined && Buffer.isBuffer(body) && !mayBeJson(media.type);
    const sniffed = mayBeOtherType
      ? interpretVerified(body, req, media, maxDepth)
      : interpret(body, req, media, maxDepth);
    return sniffed && hasLimit ? { ...sniffed, limitedAt: req.baseUrl } : sniffed;
  }

  /** After another `sniffJson`, only the limits that the app gave this one apply, and not the defaults. */
  function acceptAgain(body: unknown, req: Request, earlier: SniffedBody): void {
    if (hasLimit && !isLimitedForLongerPath(req, earlier)) checkSize(body);
    if (hasMaxDepth && !earlier.fault) checkParsed(req.body, maxDepth);
  }

  function accept(body: unknown, req: Request, state: State, media: MediaType): void {
    if (state.input.body) acceptAgain(body, req, state.input.body);
    else state.input.body = acceptFirst(body, req, media);
    const sniffed = state.input.body;
    if (!sniffed) return;
    checkIsObject(sniffed.text === '' ? undefined : req.body, state);

    const needsNoPreflight = media.type === 'text/plain' && !sniffed.fault;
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
      const check = (): unknown => verify && verifyBody(verify, req, res, body);
      runAppCode(res, next, check, () => {
        accept(body, req, state, media);
        next();
      });
    };
    // After another sniffJson the body is parsed already, but this one's options still apply.
    if (state.input.body) onBody(undefined, state.input.body.bytes ?? req.body);
    else readBody(req, res, onBody);
  }
  return withDescription(sniffJson, { name: 'sniffJson' });
}
