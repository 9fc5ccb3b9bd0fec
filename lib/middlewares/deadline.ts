import type { NextFunction, Request, Response } from 'express';
import { errors } from '../errors/catalogue';
import { muteLateWrites } from '../express/mute';
import { raise } from '../response/raise';
import { aborterOf } from '../state/aborter';
import { stateOf } from '../state/state';
import type { Middleware } from '../support/middleware';
import { anInteger, checkValue } from '../support/options';

/**
 * Answers 1105 after `ms` milliseconds. That, or a client that disconnects, aborts `res.locals.signal`.
 *
 * @example
 * router.get('/slow', deadline(2000), respond((req, res) => search({ signal: res.locals.signal })));
 */
export function deadline(ms: number): Middleware {
  checkValue('deadline', 'the time in milliseconds', ms, anInteger(1, 2 ** 31 - 1));

  return function deadline(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    const aborter = aborterOf(res);
    res.locals.signal = aborter.signal;
    if (res.closed) return next();

    const routerNext = req.next;
    const timer = setTimeout(() => {
      if (state.ending.timeout || res.writableEnded) return;
      const error = errors.Timeout(`No answer within ${ms} ms`);
      if (!res.headersSent) {
        state.ending.timeout = error;
        // The request may have gone on into another router, whose error handlers then come first.
        raise(error, res, req.next === routerNext ? next : req.next);
        muteLateWrites(res);
      }
      aborter.abort(error);
    }, ms);
    res.once('close', () => clearTimeout(timer));
    next();
  };
}
