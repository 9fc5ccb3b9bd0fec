// Leans on the values that Express's `next` reads as success or as an order to skip ahead.

import type { NextFunction, Request, Response } from 'express';
import type { Middleware } from '../support/middleware';

/** Express reads a falsy error as success, and these two strings as orders to skip ahead. */
export function forwardable(thrown: unknown): unknown {
  return thrown && thrown !== 'route' && thrown !== 'router'
    ? thrown
    : new Error(`A handler threw ${thrown === '' ? 'an empty string' : String(thrown)}`, { cause: thrown });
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
