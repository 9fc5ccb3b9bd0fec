import type { NextFunction, Request, Response } from 'express';
import { chain } from '../express/chain';
import { dispatchCommand } from '../middlewares/dispatch-command';
import { dumbDownChecks, dumbDownErrors, type DumbDownErrorsOptions } from '../middlewares/dumb-down-errors';
import { mergeChecks, mergeEnvelope, type MergeEnvelopeOptions } from '../middlewares/merge-envelope';
import { sniffJson } from '../middlewares/sniff-json';
import { unknownCommand } from '../middlewares/unknown-command';
import { hookChecks, writeErrors, type WriteErrorsOptions } from '../middlewares/write-errors';
import { sniffChecks, type SniffJsonOptions } from '../request/sniff-options';
import { applySettings } from '../response/apply-settings';
import { settingsFrom, writerChecks } from '../state/settings';
import { stateOf, type State } from '../state/state';
import type { ErrorMiddleware, Middleware } from '../support/middleware';
import { aBoolean, checkOptions, pickOptions, type Checks } from '../support/options';

/** The options of the preset's parts, with `paranoia` defaulting to 0, and switches for the optional parts. */
export interface EnvelopeOptions
  extends SniffJsonOptions, MergeEnvelopeOptions, WriteErrorsOptions, Partial<DumbDownErrorsOptions> {
  /** True adds `dispatchCommand`, so that the `command` field can name the route. Default: false. */
  dispatch?: boolean;
  /** False leaves out `mergeEnvelope`, so that the whole body is the payload. Default: true. */
  requestEnvelope?: boolean;
  /** False lets a request that no route answered go on to the rest of the app. Default: true. */
  unknownCommand?: boolean;
}

/** What to mount around a router. */
export interface EnvelopePreset {
  readonly before: Middleware;
  readonly after: (Middleware | ErrorMiddleware)[];
}

const checks: Checks<EnvelopeOptions> = {
  ...writerChecks,
  ...sniffChecks,
  ...mergeChecks,
  ...dumbDownChecks,
  ...hookChecks,
  dispatch: aBoolean,
  requestEnvelope: aBoolean,
  unknownCommand: aBoolean,
};

function restorer(state: State): () => void {
  const { writer, mount, fail, leave, merged, payload } = state.scope;
  return () => Object.assign(state.scope, { writer, mount, fail, leave, merged, payload });
}

/**
 * All the middlewares of a JSON API, to mount before and after a router.
 *
 * @example
 * const api = envelope();
 * app.use('/json', api.before, router, api.after);
 */
export function envelope(options: EnvelopeOptions = {}): EnvelopePreset {
  checkOptions('envelope', options, checks);
  if (options.requestEnvelope === false && options.required !== undefined) {
    throw new TypeError('envelope: required has no effect with requestEnvelope: false; drop one of them');
  }
  const passesThrough = options.unknownCommand === false;
  const settings = settingsFrom(options);
  const readRequest = [
    sniffJson(pickOptions(options, sniffChecks)),
    ...(options.requestEnvelope === false ? [] : [mergeEnvelope(pickOptions(options, mergeChecks))]),
    ...(options.dispatch ? [dispatchCommand()] : []),
  ].reduce(chain);
  const { paranoia, keepIssues } = options;
  const dumbDown = paranoia ? dumbDownErrors({ paranoia, keepIssues }) : undefined;
  const write = writeErrors(pickOptions(options, hookChecks));

  function before(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    if (passesThrough) state.scope.leave = restorer(state);
    state.scope.fail = fail;
    const refusal = applySettings(req, res, settings, before);
    if (refusal) next(refusal);
    else readRequest(req, res, next);
  }

  function fail(error: unknown, req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    // An error from earlier in the app has skipped `before`.
    if (state.scope.fail !== fail) state.scope.writer = settings;
    if (dumbDown) dumbDown(error, req, res, (vague?: unknown) => write(vague, req, res, next));
    else write(error, req, res, next);
  }

  function passOn(_req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    if (state.scope.fail === fail) state.scope.leave?.();
    next();
  }

  return { before, after: [passesThrough ? passOn : unknownCommand(), fail] };
}
