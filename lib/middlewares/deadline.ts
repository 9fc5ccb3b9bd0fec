import type { NextFunction, Request, Response } from 'express';
import { errors } from '../errors/catalogue';
import type { Middleware } from '../express/middleware';
import { raise } from '../response/raise';
import { aborterOf } from '../state/aborter';
import { stateOf } from '../state/state';
import { anInteger, checkValue } from '../support/options';

const HEADER_METHODS = ['setHeader', 'setHeaders', 'appendHeader', 'removeHeader', 'writeHead'];

/** A late `res.json` would throw, and from a callback that ends the process. */
function muteLateWrites(res: Response): void {
  // Unless this is true, an async error handler has yet to answer.
  const answered = res.headersSent;
  const methods = res as unknown as Record<string, ((...args: unknown[]) => unknown) | undefined>;
  for (const name of [...HEADER_METHODS, 'write', 'end']) {
    const original = methods[name];
    methods[name] = (...args) => {
      const isLate = answered || (HEADER_METHODS.includes(name) ? res.headersSent : res.writableEnded);
      if (!isLate) return original?.apply(res, args);
      // A handler that waits for its write must not wait for ever.
      const callback = args.at(-1);
      if (typeof callback === 'function') process.nextTick(callback);
      return name === 'write' ? true : res;
    };
  }
}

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
      if (state.timeout || res.writableEnded) return;
      const error = errors.Timeout(`No answer within ${ms} ms`);
      if (!res.headersSent) {
        state.timeout = error;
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
