import type { Request, Response } from 'express';
import { bodyMiddleware, type BodySettings } from '../request/body-middleware';
import { interpretVerified, verifyBody } from '../request/verify-body';
import { withDescription, type Middleware } from '../state/middleware';
import * as is from '../support/checks';
import { checkOptions } from '../support/options';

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
  /** Sees the bytes before they are parsed. To reject the request it throws, rejects or returns false. */
  verify?: (req: Request, res: Response, bytes: Buffer, encoding: string) => unknown;
  /** Origins, such as `https://app.example`, whose pages may send `text/plain` JSON with cookies. Default: none. */
  trustedOrigins?: readonly string[];
}

const UNITS = ['b', 'kb', 'mb', 'gb'];

/** Converts a size such as `'500kb'`. Anything else gives NaN, where body-parser would read `'2 megs'` as two bytes. */
function toBytes(limit: unknown): number {
  if (typeof limit === 'number') return limit;
  if (typeof limit !== 'string') return NaN;
  const match = /^(\d+(?:\.\d+)?) ?([kmg]?b)?$/.exec(limit.toLowerCase());
  if (!match) return NaN;
  const [, amount, unit = 'b'] = match;
  return Math.floor(Number(amount) * 1024 ** UNITS.indexOf(unit));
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

function settingsFrom({ types, limit, maxDepth, trustedOrigins, verify }: SniffJsonOptions): BodySettings {
  return {
    types: types && [...types],
    limit: limit === undefined ? undefined : toBytes(limit),
    maxDepth,
    trustedOrigins,
    verify: verify && ((req, res, body) => verifyBody(verify, req, res, body)),
    parse: verify && interpretVerified,
  };
}

/**
 * Parses JSON bodies into `req.body`, also those sent as `text/plain`. Other types are left unread.
 *
 * @example
 * app.post('/beacon', sniffJson({ limit: '10kb' }), (req, res) => res.json(req.body));
 */
export function sniffJson(options: SniffJsonOptions = {}): Middleware {
  checkOptions('sniffJson', options, sniffChecks);
  return withDescription(bodyMiddleware(settingsFrom(options)), { name: 'sniffJson' });
}
