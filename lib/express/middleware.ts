import type { IncomingMessage, ServerResponse } from 'node:http';
import type { NextFunction, Request, Response } from 'express';
import { stateOf } from '../state/state';
import { isThenable } from '../support/values';

// These two are method types, so that they take Node's own request and response in public and Express's inside.
// With Node's types they leave the inference of a route's `req.params` and `res.locals` to its other handlers.
interface Signatures {
  middleware(req: IncomingMessage, res: ServerResponse, next: NextFunction): void;
  errorMiddleware(error: unknown, req: IncomingMessage, res: ServerResponse, next: NextFunction): void;
}

export type Middleware = Signatures['middleware'];
export type ErrorMiddleware = Signatures['errorMiddleware'];

/** Express reads a falsy error as success, and these two strings as orders to skip ahead. */
export function forwardable(thrown: unknown): unknown {
  return thrown && thrown !== 'route' && thrown !== 'router'
    ? thrown
    : new Error(`A handler threw ${thrown === '' ? 'an empty string' : String(thrown)}`, { cause: thrown });
}

/**
 * Runs the app's own code, sync or async, and hands its result to `use` or any failure to `next`.
 * Once a deadline has answered, neither happens.
 */
export function settle<T>(
  res: Response,
  next: NextFunction,
  work: () => T | PromiseLike<T>,
  use: (result: T) => void,
): void {
  const fail = (thrown: unknown): void => {
    if (!stateOf(res).timeout) next(forwardable(thrown));
  };
  const succeed = (result: T): void => {
    if (!stateOf(res).timeout) use(result);
  };
  try {
    const result = work();
    if (isThenable(result)) Promise.resolve(result).then(succeed).catch(fail);
    else succeed(result);
  } catch (thrown) {
    fail(thrown);
  }
}

/** Runs two middlewares as one, which saves a router layer. */
export function chain(first: Middleware, second: Middleware): Middleware {
  return function chained(req: Request, res: Response, next: NextFunction): void {
    first(req, res, (error?: unknown) => {
      if (error) return next(error);
      // The first may have called back from an event, where nothing else would catch this.
      try {
        second(req, res, next);
      } catch (thrown) {
        next(forwardable(thrown));
      }
    });
  };
}
