// Leans on `req.next` being the `next` of the router that the request is in, and on `req.route.stack`.

import type { NextFunction, Request, Response } from 'express';
import type { ErrorMiddleware } from '../support/middleware';
import { peek } from '../support/values';
import { forwardable } from './chain';

interface RouteLayer {
  readonly method?: string;
  readonly handle: ErrorMiddleware;
}

/**
 * Does what `next(error)` would do, for code that has no `next`. `req.next` alone would skip the error
 * middleware that is mounted on the route itself.
 */
export function resumeWithError(req: Request, res: Response, error: unknown): void {
  const routerNext = req.next;
  const method = req.method === 'HEAD' ? 'get' : req.method.toLowerCase();
  const layers = ((peek(req.route, 'stack') ?? []) as RouteLayer[]).filter(
    (layer) => layer.handle.length === 4 && (layer.method ?? method) === method,
  );

  function next(passed?: unknown): void {
    const layer = passed && passed !== 'route' && passed !== 'router' ? layers.shift() : undefined;
    if (!layer) return routerNext?.(passed);
    const handle = layer.handle as (...args: unknown[]) => unknown;
    new Promise((resolve) => resolve(handle(passed, req, res, next))).catch((thrown: unknown) =>
      next(forwardable(thrown)),
    );
  }
  next(error);
}

/** Returns a function that gives this `next` for as long as the request has not moved on to another route or router. */
export function nextWhileHere(req: Request, next: NextFunction): () => NextFunction | undefined {
  const route: unknown = req.route;
  const routerNext = req.next;
  return () => (req.route === route && req.next === routerNext ? next : undefined);
}
