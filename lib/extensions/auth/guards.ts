import type { NextFunction, Request, Response } from 'express';
import { errors } from '../../core/errors/catalogue';
import { runAppCode } from '../../core/express/next';
import type { Mode } from '../../core/request/envelope-of';
import { withDescription } from '../../core/state/description';
import { stateOf } from '../../core/state/state';
import type { Middleware } from '../../core/support/middleware';
import { aFunction, checkValue, oneOf } from '../../core/support/options';
import { missingAuth } from './find-token';

/**
 * Answers a guest with `MissingAuth` (401). A user gets `Denied` (403) if `check`, which may be async, refuses
 * `res.locals.user`.
 *
 * @example
 * router.get('/user/list', requireUser((user: User) => user.admin), listUsers);
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- as open as `res.locals.user`, until the caller annotates it
export function requireUser(check?: (user: any, req: Request) => unknown): Middleware {
  if (check !== undefined) checkValue('requireUser', 'its argument', check, aFunction);

  function requireUser(req: Request, res: Response, next: NextFunction): void {
    const user: unknown = res.locals.user;
    if (!user) return next(missingAuth(stateOf(res)));
    runAppCode(
      res,
      next,
      () => !check || check(user, req),
      (allowed) => next(allowed ? undefined : errors.Denied()),
    );
  }
  return withDescription(requireUser, {
    name: 'requireUser',
    needsUser: true,
    errors: [errors.MissingAuth, ...(check ? [errors.Denied] : [])],
  });
}

/**
 * Keeps a route to HTTP or to the command line. A call in the other mode gets `WrongMode` (403).
 *
 * @example
 * router.all('/rebuild', requireMode('cli'), rebuild);
 */
export function requireMode(mode: Mode): Middleware {
  checkValue('requireMode', 'the mode', mode, oneOf('http', 'cli'));
  const text = `This command runs only ${mode === 'cli' ? 'on the command line' : 'over HTTP'}`;

  function requireMode(_req: Request, res: Response, next: NextFunction): void {
    const actual: Mode = stateOf(res).cli ? 'cli' : 'http';
    next(actual === mode ? undefined : errors.WrongMode(text));
  }
  return withDescription(requireMode, { name: 'requireMode', mode });
}
