// Runs the middlewares of a `use` list as Express would run them on a route.

import type { NextFunction, Request, Response } from 'express';
import { asError, chain } from '../../core/express/next';
import { requestLocals } from '../../core/express/request-objects';
import { logForRoute } from '../../core/express/route-paths';
import type { Middleware } from '../../core/state/middleware';
import { stateOf, type ListRun, type StepResult } from '../../core/state/state';
import { isPlainObject, isThenable } from '../../core/support/values';
import { stepsOf, type Step } from './use-list';

type Locals = Record<string, unknown>;

const NO_RESULT: StepResult = { locals: {} };

/** Whether the path's parameters still have the values that they had for an earlier list. */
function hasSameParams({ params }: ListRun, req: Request): boolean {
  const current: Readonly<Locals> = req.params;
  return Object.entries(params).every(([name, value]) => String(current[name]) === String(value));
}

/** The lists of this request in which a middleware has passed the request on. */
export function earlierRunsOf(middleware: Middleware, res: Response): ListRun[] {
  const { listRuns = [] } = stateOf(res).routing;
  return listRuns.filter(({ passed }) => passed.has(middleware));
}

/** What each step gave that need not run again. It runs once for a request, unless the path now names something else. */
function earlierResults(steps: readonly Step[], req: Request, res: Response): (StepResult | undefined)[] {
  return steps.map(({ middleware }) => {
    const run = earlierRunsOf(middleware, res).find((earlier) => hasSameParams(earlier, req));
    return run?.passed.get(middleware);
  });
}

function pick(locals: Readonly<Locals>, names: readonly string[]): Locals {
  const picked: Locals = {};
  for (const name of names) picked[name] = locals[name];
  return picked;
}

/** What a step that has just run has given. Only a validator's is kept, since no provider's name can be replaced. */
function resultOf({ validatedNames }: Step, paramsBefore: object, req: Request, res: Response): StepResult {
  if (validatedNames.length === 0) return NO_RESULT;
  const replacedParams = req.params === paramsBefore ? undefined : req.params;
  return { locals: pick(requestLocals(res), validatedNames), replacedParams };
}

/** Does again what a step did. Since then another validator may have set its names, and Express has made new params. */
function repeat({ locals, replacedParams }: StepResult, req: Request, res: Response): void {
  Object.assign(requestLocals(res), locals);
  if (replacedParams) req.params = { ...req.params, ...replacedParams };
}

/** Puts what earlier validators of the list gave back under what a later one has given. */
function merge(earlier: Readonly<Locals>, res: Response): void {
  const locals = requestLocals(res);
  for (const [name, value] of Object.entries(earlier)) {
    const later = locals[name];
    if (isPlainObject(value) && isPlainObject(later)) locals[name] = { ...value, ...later };
  }
}

/** A `requireUser` before the list's `authenticate` is right only if something else has looked for the user. */
function logIfNobodyLooked(req: Request, res: Response): void {
  const hasLooked = stateOf(res).input.tokenWays !== undefined || 'user' in res.locals;
  if (!hasLooked)
    logForRoute(req, 'has requireUser before authenticate in use, so it rejects everyone; swap them');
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
  const known = routing.listRuns ? earlierResults(steps, req, res) : [];
  const run: ListRun = { params: req.params, passed: new Map() };
  (routing.listRuns ??= []).push(run);
  let index = 0;
  let paramsBefore: object = run.params;
  let localsToMerge: Locals | undefined;

  function startStep(): void {
    const step = steps[index];
    if (!step) return next();
    paramsBefore = req.params;
    localsToMerge = step.namesToMerge.length > 0 ? pick(requestLocals(res), step.namesToMerge) : undefined;
    if (step.precedesAuthenticate) logIfNobodyLooked(req, res);

    const earlier = known[index];
    if (!earlier) return callMiddleware(step.middleware, req, res, onStepEnd);
    repeat(earlier, req, res);
    onStepEnd();
  }

  /** The `next` of each step. An error, `'route'` and `'router'` all leave the list. */
  function onStepEnd(outcome?: unknown): void {
    const isAfterTimeout = ending.timeout !== undefined && outcome !== ending.timeout;
    if (isAfterTimeout) return;
    if (outcome) return next(outcome);
    const step = steps[index];
    // A middleware has called `next` once too often, and the handler must not run twice for that.
    if (!step) return;
    run.passed.set(step.middleware, resultOf(step, paramsBefore, req, res));
    if (localsToMerge) merge(localsToMerge, res);
    index += 1;
    startStep();
  }

  if (!ending.timeout) startStep();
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
