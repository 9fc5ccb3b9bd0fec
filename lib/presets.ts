import type { NextFunction, Request, Response } from 'express';
import { chain } from './core/express/next';
import { problemFormat } from './core/formats/problem';
import { dispatchCommand } from './core/middlewares/dispatch-command';
import {
  dumbDownChecks,
  dumbDownErrors,
  type DumbDownErrorsOptions,
} from './core/middlewares/dumb-down-errors';
import { mergeChecks, mergeEnvelope, type MergeEnvelopeOptions } from './core/middlewares/merge-envelope';
import { sniffChecks, sniffJson, type SniffJsonOptions } from './core/middlewares/sniff-json';
import { unknownCommand } from './core/middlewares/unknown-command';
import { applySettings } from './core/middlewares/write-envelope';
import { writeErrors } from './core/middlewares/write-errors';
import { hookChecks, type ErrorHooks } from './core/response/report';
import {
  descriptionOf,
  withDescription,
  type ErrorMiddleware,
  type Middleware,
} from './core/state/middleware';
import { findScope, newScope } from './core/state/scope';
import {
  fossilWriterChecks,
  restWriterChecks,
  settingsFrom,
  type WriteEnvelopeOptions,
  type WriterSettings,
} from './core/state/settings';
import { stateOf, useSettings } from './core/state/state';
import { showWarnings } from './core/state/warnings';
import * as is from './core/support/checks';
import { checkOptions, pickOptions } from './core/support/options';

/** What to mount around a router. */
export interface EnvelopePreset {
  readonly before: Middleware;
  readonly after: (Middleware | ErrorMiddleware)[];
}

/** The options that every preset hands to its last three parts. */
interface EndingOptions extends ErrorHooks, Partial<DumbDownErrorsOptions> {
  /** False lets a request that no route answered go on to the rest of the app. Default: true. */
  unknownCommand?: boolean;
}

const endingChecks: is.Checks<EndingOptions> = {
  ...dumbDownChecks,
  ...hookChecks,
  unknownCommand: is.boolean,
};

/** The timeout has used up the preset's error path, and this is the handler failing after it. */
function dropLateError(error: unknown, _req: Request, res: Response, next: NextFunction): void {
  if (!stateOf(res).ending.timeout) next(error);
}

/** Joins a preset's parts, and gives them a scope that ends when the request leaves the preset. */
function compose(settings: WriterSettings, readers: Middleware[], options: EndingOptions): EnvelopePreset {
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
    before: withDescription(before, { name: "A preset's before", opens: fail, settings, requestEnvelope }),
    after: [
      withDescription(after, {
        name: "A preset's after",
        closes: fail,
        endsRouting: Boolean(answerUnrouted),
      }),
      withDescription(fail, { writesErrors: {}, paranoia }),
      dropLateError,
    ],
  };
}

/** The options of the preset's parts, with `paranoia` defaulting to 0, and switches for the optional parts. */
export interface EnvelopeOptions
  extends SniffJsonOptions, MergeEnvelopeOptions, Omit<WriteEnvelopeOptions, 'conventions'>, EndingOptions {
  /** True adds `dispatchCommand`, so that the `command` field can name the route. Default: false. */
  dispatch?: boolean;
  /** False leaves out `mergeEnvelope`, so that the whole body is the payload. Default: true. */
  requestEnvelope?: boolean;
}

const envelopeChecks: is.Checks<EnvelopeOptions> = {
  ...fossilWriterChecks,
  ...sniffChecks,
  ...mergeChecks,
  ...endingChecks,
  dispatch: is.boolean,
  requestEnvelope: is.boolean,
};

/**
 * All the middlewares of a JSON API, to mount before and after a router.
 *
 * @example
 * const api = envelope();
 * app.use('/json', api.before, router, api.after);
 */
export function envelope(options: EnvelopeOptions = {}): EnvelopePreset {
  checkOptions('envelope', options, envelopeChecks);
  if (options.requestEnvelope === false && options.required !== undefined) {
    throw new TypeError('envelope: required has no effect with requestEnvelope: false; drop one of them');
  }
  const readers = [
    sniffJson(pickOptions(options, sniffChecks)),
    ...(options.requestEnvelope === false ? [] : [mergeEnvelope(pickOptions(options, mergeChecks))]),
    ...(options.dispatch ? [dispatchCommand()] : []),
  ];
  return compose(settingsFrom(options), readers, options);
}

/** The options of `envelope` that mean something without a request envelope. */
export interface RestApiOptions
  extends
    SniffJsonOptions,
    Omit<WriteEnvelopeOptions, 'conventions' | 'jsonp' | 'maxIndent' | 'debug'>,
    EndingOptions {}

const restChecks: is.Checks<RestApiOptions> = { ...restWriterChecks, ...sniffChecks, ...endingChecks };

/**
 * All the middlewares of a REST API, to mount before and after a router: plain JSON bodies, real statuses, and
 * errors as RFC 9457 has them.
 *
 * @example
 * const api = restApi();
 * app.use('/api', api.before, router, api.after);
 */
export function restApi(options: RestApiOptions = {}): EnvelopePreset {
  checkOptions('restApi', options, restChecks);
  const { format = problemFormat(), httpStatus = 'real' } = options;
  const knownErrors = options.knownErrors ?? ['validators', 'tokens', 'databases'];
  const settings = settingsFrom({ ...options, format, httpStatus, conventions: 'rest' });
  return compose(settings, [sniffJson(pickOptions(options, sniffChecks))], { ...options, knownErrors });
}
