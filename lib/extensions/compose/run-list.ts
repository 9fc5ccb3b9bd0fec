// Runs the middlewares of a `use` list as Express would run them on a route.

import type { NextFunction, Request, Response } from 'express';
import { asError, chain } from '../../core/express/next';
import { requestLocals } from '../../core/express/request-objects';
import type { Middleware } from '../../core/state/middleware';
import { stateOf, type ListRun } from '../../core/state/state';
import { isPlainObject, isThenable } from '../../core/support/values';
import { stepsOf, type Step } from './use-list';

/** Whether the path's parameters still have the values that they had for an earlier list. */
function hasSameParams({ params }: ListRun, req: Request): boolean {
  const current: Readonly<Record<string, unknown>> = req.params;
  return Object.entries(params).every(([name, value]) => String(current[name]) === String(value));
}

/** The lists of this request in which a middleware has passed the request on. */
export function earlierRunsOf(middleware: Middleware, res: Response): ListRun[] {
  const { listRuns = [] } = stateOf(res).routing;
  return listRuns.filter(({ passed }) => passed.includes(middleware));
}

/** A middleware runs once for a request, unless a parameter of the path now names something else. */
function hasRunAlready({ middleware }: Step, req: Request, res: Response): boolean {
  return earlierRunsOf(middleware, res).some((run) => hasSameParams(run, req));
}

/** Notes what earlier validators gave, and returns a function that puts it back under what the next one gives. */
function keepForMerging(names: readonly string[], res: Response): () => void {
  const before = { ...requestLocals(res) };
  return function merge() {
    const locals = requestLocals(res);
    for (const name of names) {
      const earlier = before[name];
      const later = locals[name];
      if (isPlainObject(earlier) && isPlainObject(later)) locals[name] = { ...earlier, ...later };
    }
  };
}

/** Hands a throw or a rejection to `next`, also on Express 4, which would leave the rejection unhandled. */
function callMiddleware(middleware: Middleware, req: Request, res: Response, next: NextFunction): void {
  try {
    const result: unknown = (middleware as (...args: unknown[]) => unknown)(req, res, next);
    if (isThenable(result)) result.then(undefined, (thrown: unknown) => next(asError(thrown)));
  } catch (thrown) {
    next(asError(thrown));
  }
}

function runSteps(steps: readonly Step[], req: Request, res: Response, next: NextFunction): void {
  const { routing, ending } = stateOf(res);
  const isFirstList = routing.listRuns === undefined;
  const run: ListRun = { params: req.params, passed: [] };
  (routing.listRuns ??= []).push(run);
  const pending = isFirstList ? [...steps] : steps.filter((step) => !hasRunAlready(step, req, res));
  let running: Step | undefined;
  let merge: (() => void) | undefined;

  function startNextStep(): void {
    running = pending.shift();
    if (!running) return next();
    const { middleware, namesToMerge } = running;
    merge = namesToMerge.length > 0 ? keepForMerging(namesToMerge, res) : undefined;
    callMiddleware(middleware, req, res, onStepEnd);
  }

  /** The `next` of each step. An error, `'route'` and `'router'` all leave the list. */
  function onStepEnd(outcome?: unknown): void {
    const isAfterTimeout = ending.timeout !== undefined && outcome !== ending.timeout;
    if (isAfterTimeout) return;
    if (outcome) return next(outcome);
    // A middleware has called `next` once too often, and the handler must not run twice for that.
    if (!running) return;
    run.passed.push(running.middleware);
    merge?.();
    startNextStep();
  }

  if (!ending.timeout) startNextStep();
}

/** Makes one middleware of a list. */
export function listRunner(middlewares: readonly Middleware[]): Middleware {
  const steps = stepsOf(middlewares);
  return function runList(req: Request, res: Response, next: NextFunction): void {
    runSteps(steps, req, res, next);
  };
}

/** A handler that runs once a list has passed the request on. */
export function afterList(middlewares: readonly Middleware[], handler: Middleware): Middleware {
  return middlewares.length > 0 ? chain(listRunner(middlewares), handler) : handler;
}
