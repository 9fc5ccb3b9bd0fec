// Joins middlewares into the `before` and `after` of a preset. They share a scope, which ends when the request leaves it.

import type { NextFunction, Request, Response } from 'express';
import { chain } from '../core/express/next';
import { loggerChecks, type LoggerOptions } from '../core/log/logger';
import {
  dumbDownChecks,
  dumbDownErrors,
  type DumbDownErrorsOptions,
} from '../core/middlewares/dumb-down-errors';
import { unknownCommand } from '../core/middlewares/unknown-command';
import { useLogger } from '../core/middlewares/use-logger';
import { applySettings } from '../core/middlewares/write-envelope';
import { writeErrors } from '../core/middlewares/write-errors';
import { hookChecks, type ErrorHooks } from '../core/response/hooks';
import {
  descriptionOf,
  withDescription,
  type ErrorMiddleware,
  type Middleware,
} from '../core/state/middleware';
import { findScope, newScope } from '../core/state/scope';
import type { WriterSettings } from '../core/state/settings';
import { stateOf, useSettings } from '../core/state/state';
import { showWarnings } from '../core/state/warnings';
import * as is from '../core/support/checks';
import { pickOptions } from '../core/support/options';

/** What to mount around a router. */
export interface EnvelopePreset {
  readonly before: Middleware;
  readonly after: (Middleware | ErrorMiddleware)[];
}

/** The options that every preset hands to the middlewares in its `after`. */
export interface EndingOptions extends ErrorHooks, LoggerOptions, Partial<DumbDownErrorsOptions> {
  /** False lets a request that no route took go on to the rest of the app. Default: true. */
  unknownCommand?: boolean;
}

export const endingChecks: is.Checks<EndingOptions> = {
  ...dumbDownChecks,
  ...hookChecks,
  ...loggerChecks,
  unknownCommand: is.boolean,
};

/** The preset's error middleware: `dumbDownErrors`, then `writeErrors`. The function also identifies the preset's scope. */
function errorMiddleware(settings: WriterSettings, options: EndingOptions): ErrorMiddleware {
  const { paranoia, keepIssues, logger } = options;
  const dumbDown = paranoia ? dumbDownErrors({ paranoia, keepIssues }) : undefined;
  const write = writeErrors(pickOptions(options, hookChecks));

  function fail(error: unknown, req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    const ownScope = findScope(state.scope, fail);
    state.scope = ownScope ?? newScope(state.scope, fail);
    // An error from earlier in the app has skipped `before`, which puts the settings in force.
    if (!ownScope) useSettings(state, settings);
    if (logger) useLogger(logger, req, res);

    if (dumbDown) dumbDown(error, req, res, (vague?: unknown) => write(vague, req, res, next));
    else write(error, req, res, next);
  }
  return withDescription(fail, { writesErrors: {}, paranoia });
}

/** The preset's `before`: it opens the scope, puts the settings in force, and runs the middlewares that read the request. */
function opening(
  settings: WriterSettings,
  readers: Middleware[],
  fail: ErrorMiddleware,
  { logger }: LoggerOptions,
): Middleware {
  const readRequest = readers.reduce(chain);
  const requestEnvelope = readers.map((reader) => descriptionOf(reader)?.requestEnvelope).find(Boolean);

  function before(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    if (state.ending.timeout) return;
    state.scope = newScope(state.scope, fail);
    if (logger) useLogger(logger, req, res);
    const error = applySettings(req, res, settings, requestEnvelope !== undefined);
    if (error) next(error);
    else readRequest(req, res, next);
  }
  return withDescription(before, { name: "A preset's before", opens: fail, settings, requestEnvelope });
}

function leaveScope(res: Response, fail: ErrorMiddleware): void {
  const state = stateOf(res);
  state.scope = findScope(state.scope, fail)?.outer ?? state.scope;
  showWarnings(state);
}

/** The first middleware of `after`, which gets a request that no route took. It rejects that, or lets it leave the preset. */
function closing(options: EndingOptions, fail: ErrorMiddleware): Middleware {
  const rejectUnrouted = options.unknownCommand === false ? undefined : unknownCommand();

  function after(req: Request, res: Response, next: NextFunction): void {
    function passOn(error?: unknown): void {
      if (!error) leaveScope(res, fail);
      next(error);
    }
    if (rejectUnrouted) rejectUnrouted(req, res, passOn);
    else passOn();
  }
  return withDescription(after, {
    name: "A preset's after",
    closes: fail,
    endsRouting: Boolean(rejectUnrouted),
  });
}

/** A timeout has passed the preset's error middleware, so Express gives the handler's own late error to this one. */
function dropLateError(error: unknown, _req: Request, res: Response, next: NextFunction): void {
  if (!stateOf(res).ending.timeout) next(error);
}

export function assemble(
  settings: WriterSettings,
  readers: Middleware[],
  options: EndingOptions,
): EnvelopePreset {
  const fail = errorMiddleware(settings, options);
  return {
    before: opening(settings, readers, fail, options),
    after: [closing(options, fail), fail, dropLateError],
  };
}
