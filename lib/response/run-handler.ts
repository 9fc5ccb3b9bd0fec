import type { NextFunction, Response } from 'express';
import { muteLateWrites } from '../express/mute';
import { watchOwnAnswer } from '../express/own-answer';
import { settle } from '../express/settle';
import { stateOf } from '../state/state';
import { isError } from '../support/values';
import { failHere } from './errors/1-raise';

const TOO_LATE =
  'respond: the handler wrote to the response after it had returned nothing, and that had been sent; ' +
  'await the work, or return res';

/** Runs a handler, and hands its result to `answer` unless the handler has begun an answer of its own. */
export function runHandler(
  res: Response,
  next: NextFunction,
  handler: () => unknown,
  answer: (result: unknown) => void,
): void {
  const { ending } = stateOf(res);
  const { raised } = ending;
  const fail = (error: unknown): void => {
    // The file or the stream is still on its way, and will find the error's answer in its place.
    if (hasBegun()) muteLateWrites(res);
    next(error);
  };
  const hasBegun = watchOwnAnswer(res, fail);

  settle(res, fail, handler, (result) => {
    if (isError(result)) throw result;
    if (res.headersSent || result === res || hasBegun() || ending.raised > raised) return;
    const muteLate = (): void => muteLateWrites(res, () => failHere(new Error(TOO_LATE), res));
    // A handler that returns nothing, or a timer's handle, may have meant to answer from a callback.
    if (result === undefined) muteLate();
    answer(result);
    if (result !== undefined && ending.raised > raised) muteLate();
  });
}
