import type { NextFunction, Response } from 'express';
import { resumeWithError } from '../express/next';
import { beforeFinalHandler } from '../express/watch-routers';
import { isAnswered, stateOf } from '../state/state';
import { ignore } from '../support/values';
import { errorWriter } from './error-writer';

const writeWithDefaults = errorWriter({}, {});
const writeWithStatus = errorWriter({ httpStatus: 'real' }, {});

/** Reports an error, and writes it if there is still time, without going through the app's error middleware. */
export function writeErrorNow(error: unknown, res: Response): void {
  const { scope, ending } = stateOf(res);
  // An app that has chosen no format has no client that expects a timeout with status 200.
  const write = scope.fail ?? (ending.timeout && !scope.writer ? writeWithStatus : writeWithDefaults);
  write(error, res.req, res, ignore);
}

/**
 * Sends an error that arose outside the middleware chain, in `reply` or on a timer, down that chain, where the
 * app's own error middleware sees it. If nothing there answers, it is written here, in place of Express's HTML page.
 */
export function raise(error: unknown, res: Response, next?: NextFunction): void {
  const { ending } = stateOf(res);
  const { req } = res;
  ending.raised += 1;
  ending.annotation = undefined;
  // A second error may come from the error middleware itself, and would go round in circles.
  if (ending.raised > 1 || !req.next) return writeErrorNow(error, res);

  beforeFinalHandler(req, () => {
    if (!res.headersSent) writeErrorNow(error, res);
    return isAnswered(res);
  });
  if (next) next(error);
  else resumeWithError(req, res, error);
}
