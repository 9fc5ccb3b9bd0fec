import type { Response } from 'express';
import type { ApiError } from '../errors/catalogue';
import type { ParanoiaSettings } from '../errors/dumb-down';
import type { Query, SniffedBody, TokenWays } from './input';
import { newScope, type Scope } from './scope';
import type { ReplyOptions, WriterSettings } from './settings';

/** What `runCli` and the middlewares tell each other about one run. */
export interface CliRun {
  /** Options given without a value. */
  readonly flags: ReadonlySet<string>;
  /** A problem with the command line, to be reported in the app's own format. */
  readonly fault?: ApiError;
  /** Whether another method is still to be tried if this one finds no route. */
  readonly hasFallback: boolean;
  /** Whether no route took the command. */
  isUnknown?: boolean;
  /** Whether the response is a stream of events, which may have no end. */
  sendsEvents?: boolean;
  outcome?: 'failed' | 'unrouted';
}

/** The key of a `CliRun` on the in-process socket. Nothing that arrives over a network can set it. */
export const CLI_RUN = Symbol.for('express-envelope.cli');

/** What the request brought. It is read once, whichever API asks. */
interface Input {
  /** The query of the URL, and the text that it was read from. */
  query?: Query;
  search?: string;
  body?: SniffedBody;
  /** Where `authenticate` looked for a token. */
  tokenWays?: readonly TokenWays[];
  /** The token that `authenticate` used, and what `verify` has made of it so far. */
  token?: {
    readonly text: string;
    readonly way: TokenWays;
    readonly verdict: 'pending' | 'accepted' | 'refused';
  };
}

/** What a middleware of a `use` list has given, so that a later list can give it again without running that. */
export interface StepResult {
  readonly locals: Readonly<Record<string, unknown>>;
  /** What it put in `req.params`, if it is a validator with `replace`. */
  readonly replacedParams?: object;
}

/** One run of a `use` list. */
export interface ListRun {
  /** `req.params` as it was for that list. */
  readonly params: object;
  /** The middlewares that have passed the request on so far. */
  readonly passed: Map<unknown, StepResult>;
}

/** How the request found its route. */
interface Routing {
  listRuns?: ListRun[];
  /** The route last seen running, and `req.baseUrl` there. Express forgets the latter on an error. */
  route?: unknown;
  routeBase?: string;
  /** Whether `unknownCommand` has found that no route took the request. */
  unrouted?: boolean;
  /** Whether `dispatchCommand` has moved the request to the path that its `command` names. */
  dispatched?: boolean;
}

/** How the request is coming to its end. */
interface Ending {
  /** What `annotate` has gathered for a success. */
  annotation?: ReplyOptions;
  /** How many errors from outside the middleware chain were sent down it. */
  raised: number;
  /** Whether an error that was sent straight to the writer is being written now. */
  isAtWriter?: boolean;
  /** Whether the writer has handed over a whole response. `compression` may still be sending it. */
  written?: boolean;
  /** Whether an error has reached one of our writers, and so the log. */
  reported?: boolean;
  /** Ends an open stream of events with an error's body, which is one line of JSON. */
  sendErrorEvent?: (json: string) => void;
  abortController?: AbortController;
  /** The error that `deadline` has raised. */
  timeout?: ApiError;
  /** What `dumbDownErrors` decided, with the error that it got and the one that it passed on in its place. */
  concealed?: ParanoiaSettings & { readonly original: unknown; readonly passedOn: unknown };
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

const ROOT_REQUEST = { method: 'GET', url: '/', originalUrl: '/', baseUrl: '', path: '/' };

function newState(res: Response): State {
  // A mock response, as in a unit test, is tied to no request.
  (res as { req: unknown }).req ??= { ...ROOT_REQUEST, headers: {}, socket: {} };
  return {
    res,
    startedAt: Date.now(),
    cli: (res.req.socket as { [CLI_RUN]?: CliRun } | undefined)?.[CLI_RUN],
    input: {},
    routing: {},
    ending: { raised: 0 },
    scope: newScope(),
  };
}

/** The state lives on the response itself, since apps replace and share `res.locals`. */
export function stateOf(res: Response): State {
  return ((res as unknown as Record<symbol, State | undefined>)[STATE] ??= newState(res));
}

/** Whether a whole response has been handed over, even if other middleware is still sending it. */
export function isAnswered(res: Response): boolean {
  return stateOf(res).ending.written === true || res.writableEnded;
}

/** Whether the client can still be told of an error: in a response of its own, or in the last event of a stream. */
export function canSendError({ res, ending }: State): boolean {
  return !res.headersSent || ending.sendErrorEvent !== undefined;
}

/** The error as it was before a `dumbDownErrors` put a vague one in its place. */
export function unconcealed(error: unknown, { ending: { concealed } }: State): unknown {
  return concealed && concealed.passedOn === error ? concealed.original : error;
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

function abortingOnDisconnect(res: Response): AbortController {
  const abortController = new AbortController();
  res.once('close', () => {
    if (!res.writableEnded) abortController.abort();
  });
  return abortController;
}

/** The request's one `AbortController`. It aborts when the client goes before the response is complete. */
export function abortControllerOf(res: Response): AbortController {
  const { ending } = stateOf(res);
  ending.abortController ??= abortingOnDisconnect(res);
  if (res.closed) ending.abortController.abort();
  return ending.abortController;
}
