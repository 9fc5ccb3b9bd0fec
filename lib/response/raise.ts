import type { Application, NextFunction, Request, Response } from 'express';
import { writeErrors } from '../middlewares/write-errors';
import { stateOf } from '../state/state';
import { peek } from '../support/values';

const HAS_BACKSTOP = Symbol.for('express-envelope.backstop');
const writeWithDefaults = writeErrors();
const ignore = (): void => undefined;

/** Reports an error, and writes it if there is still time, without going through the app's error middleware. */
export function failHere(error: unknown, res: Response): void {
  (stateOf(res).fail ?? writeWithDefaults)(error, res.req, res, ignore);
}

function backstop(error: unknown, req: Request, res: Response, next: NextFunction): void {
  if (stateOf(res).raised) writeWithDefaults(error, req, res, next);
  else next(error);
}

/**
 * Puts `backstop` behind everything else in the app, once. It acts only on requests that `raise` marked.
 * A request passes each layer once, so there are two: one to answer, and one for a handler that rejects late.
 */
function addBackstop(app: Application): void {
  const parent = peek(app, 'parent') as Application | undefined;
  if (parent) {
    addBackstop(parent);
  } else if (!peek(app, HAS_BACKSTOP)) {
    Object.defineProperty(app, HAS_BACKSTOP, { value: true });
    app.use(backstop, backstop);
  }
}

/**
 * Answers an error that arose outside the middleware chain: in `reply`, or on a timer.
 * The preset's error path is known, and is called. Parts that were mounted singly can only be reached through
 * `next`, and there may be none of them, so the app gets a backstop against Express's HTML page.
 */
export function raise(error: unknown, res: Response, next: NextFunction | undefined = res.req.next): void {
  const state = stateOf(res);
  if (state.fail || !next) {
    failHere(error, res);
    return;
  }
  state.raised = true;
  addBackstop(res.req.app);
  next(error);
}
