import type { NextFunction, Response } from 'express';
import { errorPathOf } from '../express/error-path';
import { resumeWithError } from '../express/next';
import { beforeFinalHandler } from '../express/watch-routers';
import type { ErrorMiddleware } from '../state/middleware';
import { isAnswered, stateOf, type State } from '../state/state';
import { ignore } from '../support/values';
import { errorWriter } from './error-writer';

const writeWithDefaults = errorWriter({}, {});
const writeWithRealStatus = errorWriter({ httpStatus: 'real' }, {});

/** The writer for an error that meets none on its path. */
function fallbackWriter({ scope, ending }: State): ErrorMiddleware {
  const presetWriter = scope.fail;
  if (presetWriter) return presetWriter;
  // Errors have status 200 by default, but the clients of an app that never set up envelopes expect a timeout's
  // real status.
  return ending.timeout && !scope.writer ? writeWithRealStatus : writeWithDefaults;
}

/** Hands an error to each `dumbDownErrors` and to the writer on its path, and to none of the app's own middlewares. */
function sendStraightToWriter(error: unknown, state: State): void {
  const { res, ending } = state;
  const { req } = res;
  // A hook of the error writer has raised this error. Using that writer again would run the hook again, without end.
  if (ending.isAtWriter) return writeWithDefaults(error, req, res, ignore);

  const { hiders, writer = fallbackWriter(state) } = errorPathOf(req, state.scope.writer);
  let passedOn = error;
  for (const hide of hiders) hide(passedOn, req, res, (vague?: unknown) => (passedOn = vague));
  ending.isAtWriter = true;
  try {
    writer(passedOn, req, res, ignore);
  } finally {
    ending.isAtWriter = false;
  }
}

/** Hands an error to Express. If no error middleware responds, it is written here, in place of Express's HTML page. */
function sendThroughExpress(error: unknown, state: State, next: NextFunction | undefined): void {
  const { res } = state;
  const { req } = res;
  beforeFinalHandler(req, () => {
    if (!res.headersSent) fallbackWriter(state)(error, req, res, ignore);
    return isAnswered(res);
  });
  if (next) next(error);
  else resumeWithError(req, res, error);
}

/** What the code that raises an error knows about the request. */
export interface Origin {
  /** The `next` of the middleware that is running. */
  readonly next?: NextFunction;
  /** The handler has chosen or begun its response, so the app's own error middlewares must not send another. */
  readonly isSettled?: boolean;
}

/**
 * Raises an error where throwing it is not possible: in `reply`, in `res.json`, on a timer or in a stream. It goes
 * forward to the `dumbDownErrors` and the writer that a thrown one would reach.
 */
export function raise(error: unknown, res: Response, { next, isSettled }: Origin = {}): void {
  const state = stateOf(res);
  const { ending } = state;
  // What `annotate` has gathered was meant for a success.
  ending.annotation = undefined;
  if (!isSettled) ending.raised += 1;
  // A second error may come from the app's error middleware itself, and would go round in circles.
  const isRepeatedError = ending.raised > 1;
  // The outermost router clears `req.next` when the request has passed all of the app's middleware.
  const hasLeftExpress = !res.req.next;

  if (hasLeftExpress) fallbackWriter(state)(error, res.req, res, ignore);
  else if (isSettled || isRepeatedError) sendStraightToWriter(error, state);
  else sendThroughExpress(error, state, next);
}
