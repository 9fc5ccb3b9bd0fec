import type { NextFunction, Response } from 'express';
import { muteLateWrites } from '../express/mute';
import { watchOwnAnswer } from '../express/own-answer';
import { settle } from '../express/settle';
import { stateOf } from '../state/state';
import { isError, isRecord } from '../support/values';
import { failHere } from './errors/1-raise';

const TOO_LATE =
  'respond: the handler wrote to the response or called next after it had returned nothing, and that had been sent; ' +
  'await the work, or return res';

/**
 * Runs a handler, and hands its result to `answer`, unless the handler has begun an answer of its own or passed the
 * request on.
 */
export function runHandler(
  res: Response,
  next: NextFunction,
  handler: (next: NextFunction) => unknown,
  answer: (result: unknown) => void,
  onOwnAnswer?: () => void,
): void {
  const { ending } = stateOf(res);
  const { raised } = ending;
  let outcome: 'passed on' | 'returned' | undefined;
  const fail = (error: unknown): void => {
    // The file or the stream is still on its way, and will find the error's answer in its place.
    if (hasBegun()) muteLateWrites(res);
    next(error);
  };
  const hasBegun = watchOwnAnswer(res, fail);
  const tooLate = (cause?: unknown): void => failHere(new Error(TOO_LATE, { cause }), res);
  const passOn = (error?: unknown): void => {
    if (ending.timeout) return;
    if (outcome === 'returned') return tooLate(error);
    outcome = 'passed on';
    if (isRecord(error)) ending.annotation = undefined;
    next(error);
  };

  settle(
    res,
    fail,
    () => handler(passOn),
    (result) => {
      if (outcome) return;
      if (isError(result)) throw result;
      if (res.headersSent || result === res || hasBegun() || ending.raised > raised) return onOwnAnswer?.();
      outcome = 'returned';
      // A handler that returns nothing, or a timer's handle, may have meant to answer from a callback.
      if (result === undefined) muteLateWrites(res, tooLate);
      answer(result);
      if (result !== undefined && ending.raised > raised) muteLateWrites(res, tooLate);
    },
  );
}
