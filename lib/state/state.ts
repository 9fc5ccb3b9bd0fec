import type { Response } from 'express';
import type { ApiError } from '../errors/api-error';
import type { Concealment } from '../errors/dumb-down';
import type { ReplyOptions } from './annotation';
import { CLI_RUN, type CliRun } from './cli-run';
import type { Query, SniffedBody, TokenWays } from './input';
import { newScope, type Scope } from './scope';
import type { WriterSettings } from './settings';

/** What the request brought. It is read once, whichever API asks. */
interface Input {
  /** The query of the URL, and the text that it was read from. */
  query: Query | undefined;
  search: string;
  body: SniffedBody | undefined;
  /** Where `authenticate` looked for a token. */
  tokenWays: TokenWays | undefined;
  /** The token that `authenticate` used, and what `verify` has made of it so far. */
  token: { readonly text: string; readonly verdict: 'pending' | 'accepted' | 'refused' } | undefined;
}

/** How the request found its route. */
interface Routing {
  /** The route last seen running, and `req.baseUrl` there. Express forgets the latter on an error. */
  route: unknown;
  routeBase: string;
  unrouted: boolean;
  dispatched: boolean;
}

/** How the request is coming to its end. */
interface Ending {
  /** What `annotate` has gathered for a success. */
  annotation: ReplyOptions | undefined;
  /** How many errors from outside the middleware chain were sent down it. */
  raised: number;
  /** Whether the writer has handed over a whole answer. `compression` may still be sending it. */
  written: boolean;
  /** Whether an error has reached one of our writers, and so the log. */
  reported: boolean;
  aborter: AbortController | undefined;
  timeout: ApiError | undefined;
  concealed: (Concealment & { readonly original: unknown; readonly passedOn: unknown }) | undefined;
}

/** All that the middlewares share about one request. */
export interface State {
  readonly res: Response;
  readonly startedAt: number;
  readonly cli: CliRun | undefined;
  readonly input: Input;
  readonly routing: Routing;
  readonly ending: Ending;
  scope: Scope;
}

const STATE = Symbol.for('express-envelope');

function newState(res: Response): State {
  // A mock response, as in a unit test, is tied to no request.
  (res as { req: unknown }).req ??= {
    method: 'GET',
    url: '/',
    originalUrl: '/',
    baseUrl: '',
    path: '/',
    headers: {},
    socket: {},
  };
  // Every member is set here, so that all states share one shape.
  return {
    res,
    startedAt: Date.now(),
    cli: (res.req.socket as { [CLI_RUN]?: CliRun } | undefined)?.[CLI_RUN],
    input: { query: undefined, search: '', body: undefined, tokenWays: undefined, token: undefined },
    routing: { route: undefined, routeBase: '', unrouted: false, dispatched: false },
    ending: {
      annotation: undefined,
      raised: 0,
      written: false,
      reported: false,
      aborter: undefined,
      timeout: undefined,
      concealed: undefined,
    },
    scope: newScope(),
  };
}

/** The state lives on the response itself, since apps replace and share `res.locals`. */
export function stateOf(res: Response): State {
  return ((res as unknown as Record<symbol, State | undefined>)[STATE] ??= newState(res));
}

export function isAnswered(res: Response): boolean {
  return stateOf(res).ending.written || res.writableEnded;
}

export function isRest({ scope }: State): boolean {
  return scope.writer?.conventions === 'rest';
}

/** Whether `indent`, `authToken` and the like in the query are the envelope's. They always are as CLI options. */
export function queryHasFields(state: State): boolean {
  return !isRest(state) || state.cli !== undefined;
}

/** Puts these settings in force for the rest of the scope. */
export function useSettings(state: State, settings: WriterSettings): void {
  state.scope.writer = settings;
  // The fields may have been read under other conventions.
  if (!state.scope.merged) state.scope.fields = undefined;
}
