import type { Response } from 'express';
import type { ApiError } from '../errors/api-error';
import type { Concealment } from '../errors/dumb-down';
import type { ErrorMiddleware } from '../express/middleware';
import type { Warning } from '../formats/format';
import type { EnvelopeFields } from '../request/envelope-of';
import type { Query } from '../request/query';
import type { WriterSettings } from '../response/settings';

/** What `sniffJson` found. */
export interface SniffedBody {
  /** The bytes after inflation, unless an earlier parser discarded them. */
  readonly bytes?: Buffer;
  /** The decoded text, unless an earlier parser discarded it. */
  readonly text?: string;
  /** Why the body is not JSON. Without it, `req.body` holds a JSON value. */
  readonly fault?: string;
}

/** What `runCli` and the middlewares tell each other about one run. */
export interface CliRun {
  /** Options given without a value. */
  readonly flags: ReadonlySet<string>;
  /** A problem with the command line, to be answered in the app's own format. */
  readonly fault?: ApiError;
  /** Whether another method is still to be tried if this one finds no route. */
  readonly hasFallback: boolean;
  outcome?: 'failed' | 'unrouted';
}

/** All that the middlewares share about one request. */
export interface State {
  readonly startedAt: number;
  readonly cli: CliRun | undefined;
  /** `req.baseUrl` where the API is mounted. */
  mount: string | undefined;
  /** The route last seen running, and `req.baseUrl` there. Express forgets the latter on an error. */
  route: unknown;
  routeBase: string;
  unrouted: boolean;
  dispatched: boolean;

  query: Query | undefined;
  fields: EnvelopeFields | undefined;
  sniffed: boolean;
  trustedOrigin: boolean;
  body: SniffedBody | undefined;
  merged: boolean;
  payload: unknown;
  /** The token that `authenticate` used, to be kept out of texts and logs. */
  token: string | undefined;

  writer: WriterSettings | undefined;
  warnings: Warning[] | undefined;
  concealed: (Concealment & { readonly original: unknown; readonly passedOn: unknown }) | undefined;
  /** The preset's error path, for errors that arise outside the middleware chain. */
  fail: ErrorMiddleware | undefined;
  /** Puts back the settings that were in force before a preset that lets requests pass through. */
  leave: (() => void) | undefined;
  /** Whether an error from outside the chain was sent down it, for want of a preset. */
  raised: boolean;
  aborter: AbortController | undefined;
  timeout: ApiError | undefined;
}

const STATE = Symbol.for('express-envelope');

/** The key of a `CliRun` on the in-process socket. Nothing that arrives over a network can set it. */
export const CLI_RUN = Symbol.for('express-envelope.cli');

export function stateOf(res: Response): State {
  // Every member is set here, so that all states share one shape.
  return ((res.locals as Record<symbol, State | undefined>)[STATE] ??= {
    startedAt: Date.now(),
    cli: (res.req.socket as unknown as Record<symbol, CliRun | undefined> | undefined)?.[CLI_RUN],
    mount: undefined,
    route: undefined,
    routeBase: '',
    unrouted: false,
    dispatched: false,
    query: undefined,
    fields: undefined,
    sniffed: false,
    trustedOrigin: false,
    body: undefined,
    merged: false,
    payload: undefined,
    token: undefined,
    writer: undefined,
    warnings: undefined,
    concealed: undefined,
    fail: undefined,
    leave: undefined,
    raised: false,
    aborter: undefined,
    timeout: undefined,
  });
}
