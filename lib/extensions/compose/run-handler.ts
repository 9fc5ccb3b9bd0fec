import type { NextFunction, Response } from 'express';
import { muteLateWrites } from '../../core/express/mute';
import { runAppCode } from '../../core/express/next';
import { watchOwnResponse } from '../../core/express/watch-response';
import { ignoreFailuresIn } from '../../core/json/ignore-failures';
import { raise } from '../../core/response/raise';
import { stateOf } from '../../core/state/state';
import { isError, isRecord } from '../../core/support/values';
import { closeStream, isStream } from '../streams/download';

const TOO_LATE =
  'respond: the handler wrote to the response or called next after it had returned nothing, and that had been sent; ' +
  'await the work, or return res';

/** What to do once a handler has settled. */
export interface Outcomes {
  /** Sends what the handler returned. */
  readonly onResult: (result: unknown) => void;
  /** Hears that the handler has begun a response of its own. */
  readonly onOwnResponse?: () => void;
  /** True for a middleware, whose result ends nothing. Later writes are then those of the handlers after it. */
  readonly isMiddleware?: boolean;
}

/** A deadline has passed, so nobody will read what the handler has returned. */
function dropLateResult(result: unknown, res: Response): void {
  if (result === res) return;
  if (isStream(result)) closeStream(result);
  else ignoreFailuresIn(result);
}

/** Runs a handler, and hands on its result, unless it has begun a response of its own or passed the request on. */
export function runHandler(
  res: Response,
  next: NextFunction,
  handler: (next: NextFunction) => unknown,
  { onResult, onOwnResponse, isMiddleware }: Outcomes,
): void {
  const { ending } = stateOf(res);
  const raisedBefore = ending.raised;
  const hasRaised = (): boolean => ending.raised > raisedBefore;
  const hasBegun = watchOwnResponse(res, fail);
  let outcome: 'passed on' | 'returned' | undefined;

  function fail(error: unknown): void {
    // The file or the stream is still on its way, and will find the error's response in its place.
    if (hasBegun()) muteLateWrites(res);
    next(error);
  }

  function reportTooLate(cause?: unknown): void {
    raise(new Error(TOO_LATE, { cause }), res, { isSettled: true });
  }

  function passOn(error?: unknown): void {
    if (ending.timeout) return;
    if (outcome === 'returned') return reportTooLate(error);
    outcome = 'passed on';
    if (isRecord(error)) ending.annotation = undefined;
    next(error);
  }

  function settle(result: unknown): void {
    if (outcome) return ignoreFailuresIn(result);
    if (isError(result)) throw result;
    if (result === res) return onOwnResponse?.();
    if (hasBegun() || res.headersSent || hasRaised()) {
      ignoreFailuresIn(result);
      return onOwnResponse?.();
    }

    outcome = 'returned';
    if (isMiddleware) return onResult(result);
    // A handler that returns nothing, or a timer's handle, may have meant to respond from a callback.
    if (result === undefined) muteLateWrites(res, reportTooLate);
    onResult(result);
    if (result !== undefined && hasRaised()) muteLateWrites(res, reportTooLate);
  }

  runAppCode(
    res,
    fail,
    () => handler(passOn),
    settle,
    (late) => dropLateResult(late, res),
  );
}
