import type { NextFunction, Request, Response } from 'express';
import { errors } from '../core/errors/catalogue';
import { nextWhileHere } from '../core/express/next';
import { requestLocals } from '../core/express/request-objects';
import { muteLateWrites } from '../core/express/mute';
import { raise } from '../core/response/raise';
import { withDescription, type Middleware } from '../core/state/middleware';
import { abortControllerOf, isAnswered, stateOf } from '../core/state/state';
import * as is from '../core/support/checks';
import { checkValue } from '../core/support/options';

/** How long the error middleware may take before the handler is told to stop all the same. */
const ABORT_GRACE_MS = 100;

/** Ends a request whose time is up: with an error if no response has begun, and in any case by aborting its signal. */
function timeOut(res: Response, ms: number, next: NextFunction | undefined): void {
  const { ending } = stateOf(res);
  if (ending.timeout || isAnswered(res)) return;
  const error = errors.Timeout(`No answer within ${ms} ms`);
  const abort = (): void => abortControllerOf(res).abort(error);
  if (res.headersSent) return abort();

  ending.timeout = error;
  // The signal waits for the timeout to be sent. A handler that catches the abort and responds would otherwise get in first.
  res.once('finish', abort);
  setTimeout(abort, ABORT_GRACE_MS).unref();
  muteLateWrites(res);
  raise(error, res, { next });
}

/**
 * Raises `Timeout` (504) after `ms` milliseconds. That, or a client that disconnects, aborts `res.locals.signal`.
 *
 * @example
 * router.get('/slow', deadline(2000), respond((req, res) => search({ signal: res.locals.signal })));
 */
export function deadline(ms: number): Middleware & { readonly '~givesSignal'?: true } {
  checkValue('deadline', 'the time in milliseconds', ms, is.integer(1, 2 ** 31 - 1));

  function deadline(req: Request, res: Response, next: NextFunction): void {
    requestLocals(res).signal = abortControllerOf(res).signal;
    if (res.closed) return next();

    const ownNext = nextWhileHere(req, next);
    const timer = setTimeout(() => timeOut(res, ms, ownNext()), ms);
    res.once('close', () => clearTimeout(timer));
    next();
  }
  return withDescription(deadline, { name: 'deadline', errors: [errors.Timeout] });
}
