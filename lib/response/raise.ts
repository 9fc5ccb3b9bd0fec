import type { NextFunction, Request, Response } from 'express';
import { addBackstop } from '../express/backstop';
import { stateOf } from '../state/state';
import { errorWriter } from './error-writer';

const writeWithDefaults = errorWriter({}, {});
const ignore = (): void => undefined;

/** Reports an error, and writes it if there is still time, without going through the app's error middleware. */
export function failHere(error: unknown, res: Response): void {
  (stateOf(res).scope.fail ?? writeWithDefaults)(error, res.req, res, ignore);
}

function backstop(error: unknown, req: Request, res: Response, next: NextFunction): void {
  if (stateOf(res).ending.raised) writeWithDefaults(error, req, res, next);
  else next(error);
}

/**
 * Answers an error that arose outside the middleware chain: in `reply`, or on a timer.
 * The preset's error path is known, and is called. Parts that were mounted singly can only be reached through
 * `next`, and there may be none of them, so the app gets a backstop against Express's HTML page.
 */
export function raise(error: unknown, res: Response, next: NextFunction | undefined = res.req.next): void {
  const state = stateOf(res);
  if (state.scope.fail || !next) {
    failHere(error, res);
    return;
  }
  state.ending.raised = true;
  addBackstop(res.req.app, backstop);
  next(error);
}
