import type { NextFunction, Request, Response } from 'express';
import type { ApiError } from '../errors/catalogue';
import {
  aParanoia,
  conceal,
  hideLoginDetail,
  type Paranoia,
  type ParanoiaSettings,
} from '../errors/dumb-down';
import { belongsInLog } from '../errors/status';
import { checkOrder } from '../express/order';
import { classifyError } from '../response/classify';
import { logError } from '../response/report';
import { withDescription, type ErrorMiddleware } from '../state/middleware';
import { canSendError, stateOf, unconcealed, type State } from '../state/state';
import { dropWarnings } from '../state/warnings';
import * as is from '../support/checks';
import { checkOptions, checkValue } from '../support/options';
import { ignoreRejection } from '../support/values';

export interface DumbDownErrorsOptions {
  /** How much to hide, from 0 (nothing) to 3 (the most), or a function that picks the level for a request. */
  paranoia: Paranoia | ((req: Request) => Paranoia);
  /** Keep field issues at every level. Default: false. */
  keepIssues?: boolean;
}

export const dumbDownChecks: is.Checks<DumbDownErrorsOptions> = {
  paranoia: {
    expected: `${aParanoia.expected}, or a function of the request`,
    test: (value) => typeof value === 'function' || aParanoia.test(value),
  },
  keepIssues: is.boolean,
};

/** The level for a request. It throws if the app's function does, or gives anything but a level. */
function levelFor(req: Request, paranoia: DumbDownErrorsOptions['paranoia']): Paranoia {
  if (typeof paranoia !== 'function') return paranoia;
  const level = paranoia(req);
  // The app's function may be async by mistake, and its rejection must not end the process.
  ignoreRejection(level);
  checkValue('dumbDownErrors', 'the result of paranoia(req)', level, aParanoia);
  return level;
}

/** Of several `dumbDownErrors`, the strictest counts. One at level 0 hides nothing, so its `keepIssues` is ignored. */
function strictestOf(earlier: ParanoiaSettings | undefined, own: ParanoiaSettings): ParanoiaSettings {
  if (!earlier?.level) return own;
  if (!own.level) return { level: earlier.level, keepIssues: earlier.keepIssues };
  return {
    level: Math.max(earlier.level, own.level) as Paranoia,
    keepIssues: earlier.keepIssues && own.keepIssues,
  };
}

/** An app's own error handler gets only the vague error. So if no `writeErrors` logs the real one, this does. */
function logUnlessReported(state: State, original: unknown, { code }: ApiError): void {
  const { res, ending } = state;
  res.once('close', () => {
    if (!ending.reported) logError(res.req, state, original, code);
  });
}

/** Gives the error to pass on in place of `original`, and notes both, since `writeErrors` starts from the original. */
function hide(original: unknown, own: ParanoiaSettings, state: State): unknown {
  const earlier = state.ending.concealed;
  const settings = strictestOf(earlier, own);
  const { error } = classifyError(original, {}, state.res.statusCode);
  const vague = conceal(hideLoginDetail(error), settings);
  const passedOn = vague === error ? original : vague;

  state.ending.concealed = { ...settings, original, passedOn };
  if (settings.level > 0) dropWarnings(state);
  const isFirstToHideIt = !earlier && passedOn !== original;
  if (isFirstToHideIt && belongsInLog(error)) logUnlessReported(state, original, error);
  return passedOn;
}

/**
 * Hides an error at the request's level. If the app's `paranoia(req)` fails, that failure is passed on instead, at
 * level 3.
 */
function hideAtLevel(thrown: unknown, options: DumbDownErrorsOptions, req: Request, state: State): unknown {
  const { paranoia, keepIssues = false } = options;
  let level: Paranoia;
  try {
    level = levelFor(req, paranoia);
  } catch (cause) {
    return hide(
      new Error('dumbDownErrors: paranoia(req) failed', { cause }),
      { level: 3, keepIssues },
      state,
    );
  }
  return hide(unconcealed(thrown, state), { level, keepIssues }, state);
}

/**
 * Replaces an error with its category, so that a client learns less. Logs keep everything.
 *
 * @example
 * app.use(dumbDownErrors({ paranoia: 2 }), writeErrors());
 */
export function dumbDownErrors(options: DumbDownErrorsOptions): ErrorMiddleware;
export function dumbDownErrors(options: Partial<DumbDownErrorsOptions> = {}): ErrorMiddleware {
  checkOptions('dumbDownErrors', options, dumbDownChecks, ['paranoia']);
  const settings = { ...options } as DumbDownErrorsOptions;

  function dumbDownErrors(thrown: unknown, req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    checkOrder(req.app, state.scope.log);
    // A user of the command line may see everything, and an error that comes too late never reaches the client.
    if (state.cli || !canSendError(state)) next(thrown);
    else next(hideAtLevel(thrown, settings, req, state));
  }
  return withDescription(dumbDownErrors, { name: 'dumbDownErrors', paranoia: settings.paranoia });
}
