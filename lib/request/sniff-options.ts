import type { Request, Response } from 'express';
import { aFunction, anInteger, listOf, type Checks } from '../support/options';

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

const UNITS = ['b', 'kb', 'mb', 'gb'];

/** NaN for anything that is not a size. body-parser would read `'2 megs'` as two bytes. */
export function toBytes(limit: unknown): number {
  if (typeof limit === 'number') return limit;
  const match = typeof limit === 'string' ? /^(\d+(?:\.\d+)?) ?([kmg]?b)?$/.exec(limit.toLowerCase()) : null;
  return match ? Math.floor(Number(match[1]) * 1024 ** UNITS.indexOf(match[2] ?? 'b')) : NaN;
}

export const sniffChecks: Checks<SniffJsonOptions> = {
  types: listOf(
    (type) => typeof type === 'string' && /^[\w.+*-]+\/[\w.+*-]+$/.test(type),
    "an array of media types, such as ['application/json']",
  ),
  limit: {
    expected: "a number of bytes or a size such as '500kb'",
    test: (value) => Number.isSafeInteger(toBytes(value)) && toBytes(value) > 0,
  },
  maxDepth: anInteger(1, 1_000_000),
  verify: aFunction,
  trustedOrigins: listOf(
    (origin) => typeof origin === 'string' && /^[a-z][a-z\d+.-]*:\/\/[a-z\d.:[\]_-]+$/.test(origin),
    "an array of origins in lower case and without a path, such as ['https://app.example']",
  ),
};
