/**
 * One `name=value` of a query. The value is a string, or whatever the app put in `req.query`, or `null` if its
 * percent-escapes are not valid UTF-8. `isAdded` marks a name that the app has set and the client did not send.
 */
export type QueryPair = readonly [name: string, value: unknown, isAdded?: boolean];

/** Every pair, in order. */
export type Query = readonly QueryPair[];

/** What `sniffJson` found. */
export interface SniffedBody {
  /** The bytes after inflation, unless an earlier parser discarded them. */
  readonly bytes?: Buffer;
  /** The decoded text, unless an earlier parser discarded it. */
  readonly text?: string;
  /** Whether the text has a number beyond 2^53, which may have lost digits in parsing. */
  readonly hasLargeNumbers?: boolean;
  /** Why the body is not JSON. Without it, `req.body` holds a JSON value. */
  readonly fault?: string;
  /** `req.baseUrl` at the `sniffJson` that read it, if the app gave that one a `limit`. */
  readonly limitedAt?: string;
}

/** The envelope's own fields, as opposed to its payload. They come from the query or from the body. */
export interface EnvelopeFields {
  requestId: unknown;
  /**
   * The `requestId` for the response to repeat. Where parsing changed it, as for a long integer, this writes the
   * JSON as sent.
   */
  echo: unknown;
  command: string | undefined;
  authToken: string | undefined;
  /** The body's own `authToken`, even where the query has one too. */
  envelopeToken: string | undefined;
  indent: number | undefined;
  jsonp: string | undefined;
  debug: boolean | undefined;
}

export type TokenSource = 'query' | 'envelope' | 'header' | 'cookie';

/** The ways in which a request may bring its token. */
export interface TokenWays {
  /** Where a token may be, in the order in which to look. Default: all four, and under `restApi` the header and the cookie. */
  from?: readonly TokenSource[];
  /** The name of the cookie that may hold the token. Default: cookies are not read. */
  cookie?: string;
  /** The word before the token in the `Authorization` header. Default: `'Bearer'`. */
  scheme?: string;
  /** A header whose whole value is the token, such as `'X-API-Key'`, to read in place of `Authorization`. Default: none. */
  header?: string;
}
