import type { NextFunction, Request, Response } from 'express';
import { errors } from '../errors/catalogue';
import { settle } from '../express/settle';
import { missingAuth } from '../request/token';
import { described } from '../state/description';
import { stateOf } from '../state/state';
import type { Middleware } from '../support/middleware';
import { aFunction, checkValue } from '../support/options';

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
    settle(
      res,
      next,
      () => !check || check(user, req),
      (allowed) => next(allowed ? undefined : errors.Denied()),
    );
  }
  return described(requireUser, {
    name: 'requireUser',
    needsUser: true,
    errors: [errors.MissingAuth, ...(check ? [errors.Denied] : [])],
  });
}
