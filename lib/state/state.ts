import type { Response } from 'express';
import type { ApiError } from '../errors/api-error';
import { CLI_RUN, type CliRun } from './cli-run';
import type { Query, SniffedBody } from './input';
import { newScope, type Scope } from './scope';

/** What the request brought. It is read once, whichever API asks. */
interface Input {
  query: Query | undefined;
  body: SniffedBody | undefined;
  /** The token that `authenticate` used, to be kept out of texts and logs. */
  token: string | undefined;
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
  /** Whether an error from outside the middleware chain was sent down it. */
  raised: boolean;
  aborter: AbortController | undefined;
  timeout: ApiError | undefined;
}

/** All that the middlewares share about one request. */
export interface State {
  readonly startedAt: number;
  readonly cli: CliRun | undefined;
  readonly input: Input;
  readonly routing: Routing;
  readonly ending: Ending;
  scope: Scope;
}

const STATE = Symbol.for('express-envelope');

export function stateOf(res: Response): State {
  // Every member is set here, so that all states share one shape.
  return ((res.locals as Record<symbol, State | undefined>)[STATE] ??= {
    startedAt: Date.now(),
    cli: (res.req.socket as unknown as Record<symbol, CliRun | undefined> | undefined)?.[CLI_RUN],
    input: { query: undefined, body: undefined, token: undefined },
    routing: { route: undefined, routeBase: '', unrouted: false, dispatched: false },
    ending: { raised: false, aborter: undefined, timeout: undefined },
    scope: newScope(),
  });
}
