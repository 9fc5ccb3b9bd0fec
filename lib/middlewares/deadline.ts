import type { NextFunction, Request, Response } from 'express';
import { errors } from '../errors/catalogue';
import { ownLocals } from '../express/locals';
import { nextWhileHere } from '../express/resume';
import { timeOut } from '../response/time-out';
import { aborterOf } from '../state/aborter';
import { described } from '../state/description';
import type { Middleware } from '../support/middleware';
import { anInteger, checkValue } from '../support/options';

/**
 * Answers `Timeout` (504) after `ms` milliseconds. That, or a client that disconnects, aborts `res.locals.signal`.
 *
 * @example
 * router.get('/slow', deadline(2000), respond((req, res) => search({ signal: res.locals.signal })));
 */
export function deadline(ms: number): Middleware {
  checkValue('deadline', 'the time in milliseconds', ms, anInteger(1, 2 ** 31 - 1));

  function deadline(req: Request, res: Response, next: NextFunction): void {
    ownLocals(res).signal = aborterOf(res).signal;
    if (res.closed) return next();

    const ownNext = nextWhileHere(req, next);
    const timer = setTimeout(() => timeOut(res, ms, ownNext()), ms);
    res.once('close', () => clearTimeout(timer));
    next();
  }
  return described(deadline, { name: 'deadline', errors: [errors.Timeout] });
}
