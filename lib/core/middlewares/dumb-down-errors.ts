import type { NextFunction, Request, Response } from 'express';
import { classifyError } from '../response/classify';
import { aParanoia, conceal, hideLoginDetail, type Paranoia } from '../errors/dumb-down';
import { belongsInLog } from '../errors/status';
import { checkOrder } from '../express/order';
import { logError } from '../response/report';
import { withDescription, type ErrorMiddleware } from '../state/middleware';
import { stateOf } from '../state/state';
import { dropWarnings } from '../state/warnings';
import * as is from '../support/checks';
import { checkOptions, checkValue } from '../support/options';
import { ignoreRejection } from '../support/values';

export interface DumbDownErrorsOptions {
  /** 0 to 3, or a function that picks the level for a request. */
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

/**
 * Replaces an error with its category, so that a client learns less. Logs keep everything.
 *
 * @example
 * app.use(dumbDownErrors({ paranoia: 2 }), writeErrors());
 */
export function dumbDownErrors(options: DumbDownErrorsOptions): ErrorMiddleware;
export function dumbDownErrors(options: Partial<DumbDownErrorsOptions> = {}): ErrorMiddleware {
  checkOptions('dumbDownErrors', options, dumbDownChecks, ['paranoia']);
  const { paranoia, keepIssues = false } = options as DumbDownErrorsOptions;

  function dumbDownErrors(thrown: unknown, req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    checkOrder(req.app);
    if (state.cli || res.headersSent) return next(thrown);

    const earlier = state.ending.concealed;
    let original = earlier && earlier.passedOn === thrown ? earlier.original : thrown;
    let level: Paranoia;
    try {
      level = typeof paranoia === 'function' ? paranoia(req) : paranoia;
      ignoreRejection(level);
      checkValue('dumbDownErrors', 'the result of paranoia(req)', level, aParanoia);
    } catch (cause) {
      level = 3;
      original = new Error('dumbDownErrors: paranoia(req) failed', { cause });
    }

    // Of several dumbDownErrors, the strictest counts.
    const strictest = {
      level: Math.max(level, earlier?.level ?? 0) as Paranoia,
      keepIssues: earlier?.level ? earlier.keepIssues && (keepIssues || !level) : keepIssues,
    };
    const { error } = classifyError(original, {}, res.statusCode);
    const vague = conceal(hideLoginDetail(error), strictest);
    const passedOn = vague === error ? original : vague;
    // writeErrors starts again from the original, since mapError and onError need it.
    state.ending.concealed = { ...strictest, original, passedOn };
    if (strictest.level) dropWarnings(state);
    // An app's own error handler gets only the vague error, so the fault behind it is logged here.
    if (!earlier && passedOn !== original && belongsInLog(error)) {
      res.once('close', () => {
        if (!state.ending.reported) logError(req, state, original, error.code);
      });
    }
    next(passedOn);
  }
  return withDescription(dumbDownErrors, { name: 'dumbDownErrors', paranoia });
}
