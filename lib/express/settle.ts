// Leans on Express 4 ignoring a handler's promise, and on `next` being the way back into the chain.

import type { NextFunction, Response } from 'express';
import { stateOf } from '../state/state';
import { isThenable } from '../support/values';
import { forwardable } from './chain';

/**
 * Runs the app's own code, sync or async, and hands its result to `use` or any failure to `next`.
 * Once a deadline has passed, none of this happens.
 */
export function settle<T>(
  res: Response,
  next: NextFunction,
  work: () => T | PromiseLike<T>,
  use: (result: T) => void,
): void {
  const { ending } = stateOf(res);
  if (ending.timeout) return;
  const fail = (thrown: unknown): void => {
    ending.annotation = undefined;
    if (!ending.timeout) next(forwardable(thrown));
  };
  const succeed = (result: T): void => {
    if (!ending.timeout) use(result);
  };
  try {
    const result = work();
    if (isThenable(result)) Promise.resolve(result).then(succeed).catch(fail);
    else succeed(result);
  } catch (thrown) {
    fail(thrown);
  }
}
