import type { NextFunction, Request, Response } from 'express';
import { errors } from '../../core/errors/catalogue';
import { runAppCode } from '../../core/express/next';
import type { Mode } from '../../core/request/envelope-of';
import { withDescription, type Middleware } from '../../core/state/middleware';
import { stateOf } from '../../core/state/state';
import * as is from '../../core/support/checks';
import { checkValue } from '../../core/support/options';
import { errorForGuest } from './missing-auth';

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as open as `res.locals.user`, until the caller annotates it
type UserCheck = (user: any, req: Request) => unknown;

/**
 * Rejects a guest with `MissingAuth` (401). A user gets `Denied` (403) if `check`, which may be async, rejects
 * `res.locals.user`.
 *
 * @example
 * router.get('/user/list', requireUser((user: User) => user.admin), listUsers);
 */
export function requireUser(check?: UserCheck): Middleware & { readonly '~requiresUser'?: true } {
  if (check !== undefined) checkValue('requireUser', 'its argument', check, is.func);

  function requireUser(req: Request, res: Response, next: NextFunction): void {
    const user: unknown = res.locals.user;
    if (!user) return next(errorForGuest(stateOf(res)));
    const isAllowed = (): unknown => !check || check(user, req);
    runAppCode(res, next, isAllowed, (allowed) => next(allowed ? undefined : errors.Denied()));
  }
  const possibleErrors = check ? [errors.MissingAuth, errors.Denied] : [errors.MissingAuth];
  return withDescription(requireUser, { name: 'requireUser', needsUser: true, errors: possibleErrors });
}

/**
 * Keeps a route to HTTP or to the command line. A call in the other mode gets `WrongMode` (403).
 *
 * @example
 * router.all('/rebuild', requireMode('cli'), rebuild);
 */
export function requireMode(mode: Mode): Middleware {
  checkValue('requireMode', 'the mode', mode, is.oneOf('http', 'cli'));
  const message = `This command runs only ${mode === 'cli' ? 'on the command line' : 'over HTTP'}`;

  function requireMode(_req: Request, res: Response, next: NextFunction): void {
    const actual: Mode = stateOf(res).cli ? 'cli' : 'http';
    next(actual === mode ? undefined : errors.WrongMode(message));
  }
  return withDescription(requireMode, { name: 'requireMode', mode });
}
