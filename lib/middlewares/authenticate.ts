import type { NextFunction, Request, Response } from 'express';
import { settle } from '../express/settle';
import { isLocalRequest } from '../request/local';
import { findToken } from '../request/token';
import { stateOf } from '../state/state';
import type { Middleware } from '../support/middleware';
import { aFunction, checkOptions, matching, type Check, type Checks } from '../support/options';

export interface AuthenticateOptions {
  /** Gives the user that a token belongs to, or nothing for a bad token. It may be async. */
  verify: (token: string, req: Request) => unknown;
  /** The name of the cookie that may hold the token. Default: cookies are not read. */
  cookie?: string;
  /** Who a request from this machine runs as, with no token. Never use it behind a proxy. Default: off. */
  localUser?: unknown;
  /** Who CLI mode runs as. Default: whoever `--authToken` names, else a guest. */
  cliUser?: unknown;
}

const aUser: Check = {
  expected: 'a user, as verify would return one',
  test: (value) => Boolean(value) && typeof value !== 'function' && typeof value !== 'boolean',
};

const checks: Checks<AuthenticateOptions> = {
  verify: aFunction,
  cookie: matching(/^[\w!#$%&'*+.^`|~-]+$/, "a cookie's name"),
  localUser: aUser,
  cliUser: aUser,
};

/**
 * Puts the user that the request's token names in `res.locals.user`. Without a good token that is `undefined`.
 *
 * @example
 * router.use(authenticate({ verify: (token) => sessions.get(token), cookie: 'login' }));
 */
export function authenticate(options: AuthenticateOptions): Middleware;
export function authenticate(options: Partial<AuthenticateOptions> = {}): Middleware {
  checkOptions('authenticate', options, checks, ['verify']);
  const { verify, cookie, localUser, cliUser } = options as AuthenticateOptions;

  return function authenticate(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    const implied = state.cli ? cliUser : localUser && isLocalRequest(req, state) && localUser;
    const token = findToken(req, state, cookie);
    state.input.token = token ?? state.input.token;
    res.locals.user = undefined;
    settle(
      res,
      next,
      () => implied || (token && verify(token, req)),
      (user) => {
        res.locals.user = user || undefined;
        next();
      },
    );
  };
}
