import type { NextFunction, Response } from 'express';
import { errors } from '../errors/catalogue';
import { muteLateWrites } from '../express/mute';
import { aborterOf } from '../state/aborter';
import { isAnswered, stateOf } from '../state/state';
import { raise } from './errors/1-raise';

/** How long the error middleware may take before the handler is told to stop all the same. */
const ABORT_GRACE_MS = 100;

/** Ends a request whose time is up: with an error if no answer has begun, and in any case by aborting its signal. */
export function timeOut(res: Response, ms: number, next: NextFunction | undefined): void {
  const { ending } = stateOf(res);
  if (ending.timeout || isAnswered(res)) return;
  const error = errors.Timeout(`No answer within ${ms} ms`);
  const abort = (): void => aborterOf(res).abort(error);
  if (res.headersSent) return abort();

  ending.timeout = error;
  // The signal waits for the answer. A handler that catches the abort and answers would otherwise get in first.
  res.once('finish', abort);
  setTimeout(abort, ABORT_GRACE_MS).unref();
  muteLateWrites(res);
  raise(error, res, next);
}
