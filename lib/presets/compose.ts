import type { NextFunction, Request, Response } from 'express';
import { chain } from '../express/chain';
import { dumbDownChecks, dumbDownErrors, type DumbDownErrorsOptions } from '../middlewares/dumb-down-errors';
import { unknownCommand } from '../middlewares/unknown-command';
import { writeErrors } from '../middlewares/write-errors';
import { applySettings } from '../response/apply-settings';
import { hookChecks, type ErrorHooks } from '../response/errors/hooks';
import { described, descriptionOf } from '../state/description';
import { findScope, newScope } from '../state/scope';
import type { WriterSettings } from '../state/settings';
import { stateOf, useSettings } from '../state/state';
import { showWarnings } from '../state/warnings';
import type { ErrorMiddleware, Middleware } from '../support/middleware';
import { aBoolean, pickOptions, type Checks } from '../support/options';

/** What to mount around a router. */
export interface EnvelopePreset {
  readonly before: Middleware;
  readonly after: (Middleware | ErrorMiddleware)[];
}

/** The options that every preset hands to its last three parts. */
export interface EndingOptions extends ErrorHooks, Partial<DumbDownErrorsOptions> {
  /** False lets a request that no route answered go on to the rest of the app. Default: true. */
  unknownCommand?: boolean;
}

export const endingChecks: Checks<EndingOptions> = {
  ...dumbDownChecks,
  ...hookChecks,
  unknownCommand: aBoolean,
};

/** The timeout has used up the preset's error path, and this is the handler failing after it. */
function dropLateError(error: unknown, _req: Request, res: Response, next: NextFunction): void {
  if (!stateOf(res).ending.timeout) next(error);
}

/** Joins a preset's parts, and gives them a scope that ends when the request leaves the preset. */
export function compose(
  settings: WriterSettings,
  readers: readonly Middleware[],
  options: EndingOptions,
): EnvelopePreset {
  const readRequest = readers.reduce(chain);
  const requestEnvelope = readers.map((reader) => descriptionOf(reader)?.requestEnvelope).find(Boolean);
  const { paranoia, keepIssues } = options;
  const dumbDown = paranoia ? dumbDownErrors({ paranoia, keepIssues }) : undefined;
  const write = writeErrors(pickOptions(options, hookChecks));
  const answerUnrouted = options.unknownCommand === false ? undefined : unknownCommand();

  function before(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    if (state.ending.timeout) return;
    state.scope = newScope(state.scope, fail);
    const refusal = applySettings(req, res, settings, requestEnvelope !== undefined);
    if (refusal) next(refusal);
    else readRequest(req, res, next);
  }

  function after(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    const passOn = (error?: unknown): void => {
      if (!error) {
        state.scope = findScope(state.scope, fail)?.outer ?? state.scope;
        showWarnings(state);
      }
      next(error);
    };
    if (answerUnrouted) answerUnrouted(req, res, passOn);
    else passOn();
  }

  function fail(error: unknown, req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    // An error from earlier in the app has skipped `before`.
    const entered = findScope(state.scope, fail);
    state.scope = entered ?? newScope(state.scope, fail);
    if (!entered) useSettings(state, settings);
    if (dumbDown) dumbDown(error, req, res, (vague?: unknown) => write(vague, req, res, next));
    else write(error, req, res, next);
  }

  return {
    before: described(before, { name: "A preset's before", opens: fail, settings, requestEnvelope }),
    after: [
      described(after, { name: "A preset's after", closes: fail, endsRouting: Boolean(answerUnrouted) }),
      described(fail, { writesErrors: {}, paranoia }),
      dropLateError,
    ],
  };
}
