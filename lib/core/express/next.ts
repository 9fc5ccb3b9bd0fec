// Relies on this behaviour of Express: `next` reads some values as success or as an order to skip ahead, Express 4
// ignores a handler's promise, and `req.next` is the `next` of the router that the request is in.

import type { NextFunction, Request, Response } from 'express';
import type { Middleware } from '../state/middleware';
import { stateOf } from '../state/state';
import { isThenable } from '../support/values';
import { errorLayersAfterHandler, type Route } from './route-table';

/** Whether `next` takes a value for an error. A falsy one is success, and two strings are orders to skip ahead. */
export function countsAsError(value: unknown): boolean {
  return Boolean(value) && value !== 'route' && value !== 'router';
}

/** A thrown value in a form that `next` takes for an error. */
export function asError(thrown: unknown): unknown {
  if (countsAsError(thrown)) return thrown;
  return new Error(`A handler threw ${thrown === '' ? 'an empty string' : String(thrown)}`, {
    cause: thrown,
  });
}

/** Runs two middlewares as one. */
export function chain(first: Middleware, second: Middleware): Middleware {
  return function chained(req: Request, res: Response, next: NextFunction): void {
    first(req, res, (error?: unknown) => {
      if (error) return next(error);
      // The first may have called back from an event, where nothing else would catch this.
      try {
        second(req, res, next);
      } catch (thrown) {
        next(asError(thrown));
      }
    });
  };
}

/**
 * Runs the app's own code, sync or async, and hands its result to `use` or any failure to `next`.
 * Once a deadline has passed, none of this happens, and a result that still comes goes to `drop`.
 */
export function runAppCode<T>(
  res: Response,
  next: NextFunction,
  work: () => T | PromiseLike<T>,
  use: (result: T) => void,
  drop?: (result: T) => void,
): void {
  const { ending } = stateOf(res);
  if (ending.timeout) return;
  const fail = (thrown: unknown): void => {
    ending.annotation = undefined;
    if (!ending.timeout) next(asError(thrown));
  };
  const succeed = (result: T): void => {
    if (ending.timeout) drop?.(result);
    else use(result);
  };
  try {
    const result = work();
    if (isThenable(result)) Promise.resolve(result).then(succeed).catch(fail);
    else succeed(result);
  } catch (thrown) {
    fail(thrown);
  }
}

/**
 * Does what `next(error)` would do, for code that has no `next`. `req.next` alone would skip the error
 * middleware that is mounted on the route itself.
 */
export function resumeWithError(req: Request, res: Response, error: unknown): void {
  const routerNext = req.next;
  const layers = errorLayersAfterHandler(req, req.route as Route | undefined);

  function next(passed?: unknown): void {
    const layer = countsAsError(passed) ? layers.shift() : undefined;
    if (!layer) return routerNext?.(passed);
    const handle = layer.handle as (...args: unknown[]) => unknown;
    const handled = new Promise((resolve) => resolve(handle(passed, req, res, next)));
    handled.catch((thrown: unknown) => next(asError(thrown)));
  }
  next(error);
}

/** Returns a function that gives this `next` for as long as the request has not moved on to another route or router. */
export function nextWhileHere(req: Request, next: NextFunction): () => NextFunction | undefined {
  const route: unknown = req.route;
  const routerNext = req.next;
  return () => (req.route === route && req.next === routerNext ? next : undefined);
}
