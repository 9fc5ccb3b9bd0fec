import type { ServerResponse } from 'node:http';
import type { NextFunction, Request, Response } from 'express';
import { runAppCode } from '../../core/express/next';
import { requestLocals } from '../../core/express/request-objects';
import { aResponse } from '../../core/response/reply';
import type { TokenWays } from '../../core/state/input';
import { withDescription, type Middleware } from '../../core/state/middleware';
import { stateOf } from '../../core/state/state';
import * as is from '../../core/support/checks';
import { checkOptions, checkValue } from '../../core/support/options';
import { findToken, isLocalRequest, missingAuth, TOKEN_SOURCES } from './find-token';

export interface AuthenticateOptions<Found = unknown> extends TokenWays {
  /** Gives the user that a token belongs to, or nothing for a bad token. It may be async. */
  verify: (token: string, req: Request) => Found;
  /** Who a request from this machine runs as, with no token. Never use it behind a proxy. Default: off. */
  localUser?: unknown;
  /** Who CLI mode runs as. Default: whoever `--authToken` names, else a guest. */
  cliUser?: unknown;
}

export interface AuthMiddleware<User> extends Middleware {
  /** The user that this middleware found for the request. It throws `MissingAuth` for a guest. */
  readonly userOf: (res: ServerResponse) => User;
}

type UserIn<Found> = Exclude<Awaited<Found>, false | '' | 0 | null | undefined>;

const HTTP_TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;

const aUser: is.Check = {
  expected: 'a user, as verify would return one',
  test: (value) => Boolean(value) && typeof value !== 'function' && typeof value !== 'boolean',
};

const checks: is.Checks<AuthenticateOptions> = {
  verify: is.func,
  from: is.someOf(TOKEN_SOURCES, 1),
  cookie: is.matching(HTTP_TOKEN, "a cookie's name"),
  scheme: is.matching(HTTP_TOKEN, "one word, such as 'Token'"),
  header: is.matching(HTTP_TOKEN, "a header's name"),
  localUser: aUser,
  cliUser: aUser,
};

function checkWays({ from, cookie, scheme, header }: TokenWays): void {
  if (from && from.includes('cookie') !== Boolean(cookie))
    throw new TypeError(
      "authenticate: 'cookie' in from and the cookie option go together; give both or neither",
    );
  if (scheme && header)
    throw new TypeError(
      'authenticate: scheme is for Authorization, and header replaces that; give one of them',
    );
  if ((scheme ?? header) && from?.includes('header') === false)
    throw new TypeError(
      `authenticate: ${scheme ? 'scheme' : 'header'} has no effect unless from has 'header'; add it`,
    );
}

/**
 * Puts the user that the request's token names in `res.locals.user`. Without a good token that is `undefined`.
 *
 * @example
 * router.use(authenticate({ verify: (token) => sessions.get(token), cookie: 'login' }));
 */
export function authenticate<Found>(options: AuthenticateOptions<Found>): AuthMiddleware<UserIn<Found>>;
export function authenticate(options: Partial<AuthenticateOptions> = {}): AuthMiddleware<unknown> {
  checkOptions('authenticate', options, checks, ['verify']);
  const { verify, localUser, cliUser, ...ways } = options as AuthenticateOptions;
  checkWays(ways);
  const users = new WeakMap<ServerResponse, unknown>();

  function authenticate(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    const implied = state.cli ? cliUser : localUser && isLocalRequest(req, state) && localUser;
    const text = findToken(req, state, ways);
    state.input.tokenWays = ways;
    if (text) state.input.token = { text, verdict: 'pending' };
    requestLocals(res).user = undefined;
    runAppCode(
      res,
      next,
      () => implied || (text && verify(text, req)),
      (user) => {
        if (text) state.input.token = { text, verdict: user ? 'accepted' : 'refused' };
        users.set(res, user);
        requestLocals(res).user = user || undefined;
        next();
      },
    );
  }

  function userOf(res: ServerResponse): unknown {
    checkValue('userOf', 'its argument', res, aResponse);
    const user = users.get(res);
    if (!user) throw missingAuth(stateOf(res as Response));
    return user;
  }

  return withDescription(Object.assign(authenticate, { userOf }), { name: 'authenticate', tokens: ways });
}
