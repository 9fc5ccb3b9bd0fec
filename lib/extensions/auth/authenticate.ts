import type { ServerResponse } from 'node:http';
import type { NextFunction, Request, Response } from 'express';
import { runAppCode } from '../../core/express/next';
import { requestLocals } from '../../core/express/request-objects';
import { aResponse } from '../../core/response/reply';
import { withDescription, type Middleware } from '../../core/state/middleware';
import { stateOf, type State } from '../../core/state/state';
import { checkValue } from '../../core/support/options';
import { userOrGuest } from './bad-token';
import { findToken } from './find-token';
import { isLocalRequest } from './local-request';
import { errorForGuest } from './missing-auth';
import { parseStrategies, type AuthenticateOptions } from './strategies';

export type { AuthenticateOptions };

export interface AuthMiddleware<User> extends Middleware {
  /** The user that this middleware found for the request. For a guest it throws `MissingAuth`, or their bad token's error. */
  readonly userOf: (res: ServerResponse) => User;
}

type UserIn<Found> = Exclude<Awaited<Found>, false | '' | 0 | null | undefined>;

/** A token in a request, with the strategy that found it. */
type SentToken = Readonly<{ text: string; way: AuthenticateOptions }>;

/** The token of the first strategy that finds one. */
function firstToken(req: Request, state: State, strategies: AuthenticateOptions[]): SentToken | undefined {
  for (const strategy of strategies) {
    const token = findToken(req, state, strategy);
    if (token) return { text: token, way: strategy };
  }
  return undefined;
}

/**
 * Puts the user that the request's token names in `res.locals.user`. Without a good token that is `undefined`.
 * Of a list of strategies, the first whose token is present decides.
 *
 * @example
 * router.use(authenticate([{ verify: checkJwt }, { header: 'X-API-Key', verify: checkKey }]));
 */
export function authenticate<Ways extends readonly AuthenticateOptions[] | []>(
  ways: Ways,
): AuthMiddleware<UserIn<ReturnType<Ways[number]['verify']>>>;
export function authenticate<Found>(options: AuthenticateOptions<Found>): AuthMiddleware<UserIn<Found>>;
export function authenticate(options: unknown = {}): AuthMiddleware<unknown> {
  const strategies = parseStrategies(options);
  const localUser = strategies.find((strategy) => strategy.localUser)?.localUser;
  const cliUser = strategies.find((strategy) => strategy.cliUser)?.cliUser;
  const users = new WeakMap<ServerResponse, unknown>();

  /** The user that a request runs as whatever its token is, if there is one. */
  function impliedUserOf(req: Request, state: State): unknown {
    if (state.cli) return cliUser;
    return localUser && isLocalRequest(req, state) ? localUser : undefined;
  }

  function verifyToken({ text, way }: SentToken, req: Request, state: State): unknown {
    if (way.onBadToken !== 'guest') return way.verify(text, req);
    return userOrGuest(() => way.verify(text, req), state, strategies);
  }

  function authenticate(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    const impliedUser = impliedUserOf(req, state);
    const token = firstToken(req, state, strategies);
    state.input.tokenWays = strategies;
    if (token) state.input.token = { ...token, verdict: 'pending' };
    requestLocals(res).user = undefined;

    const findUser = (): unknown => impliedUser || (token && verifyToken(token, req, state));
    runAppCode(res, next, findUser, (user) => {
      if (token) state.input.token = { ...token, verdict: user ? 'accepted' : 'refused' };
      users.set(res, user);
      requestLocals(res).user = user || undefined;
      next();
    });
  }

  function userOf(res: ServerResponse): unknown {
    checkValue('userOf', 'its argument', res, aResponse);
    const user = users.get(res);
    if (!user) throw errorForGuest(stateOf(res as Response), strategies);
    return user;
  }

  return withDescription(Object.assign(authenticate, { userOf }), {
    name: 'authenticate',
    tokens: strategies,
  });
}
