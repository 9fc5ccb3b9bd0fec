import type { NextFunction, Request, Response } from 'express';
import { classifyError } from '../errors/classify';
import { aParanoia, conceal, hideLoginDetail, type Paranoia } from '../errors/dumb-down';
import { belongsInLog } from '../errors/status';
import { checkOrder } from '../express/order';
import { logError } from '../response/report';
import { withDescription } from '../state/description';
import { stateOf } from '../state/state';
import { dropWarnings } from '../state/warnings';
import type { ErrorMiddleware } from '../support/middleware';
import { aBoolean, checkOptions, checkValue, type Checks } from '../support/options';

export interface DumbDownErrorsOptions {
  /** 0 to 3, or a function that picks the level for a request. */
  paranoia: Paranoia | ((req: Request) => Paranoia);
  /** Keep field issues at every level. Default: false. */
  keepIssues?: boolean;
}

export const dumbDownChecks: Checks<DumbDownErrorsOptions> = {
  paranoia: {
    expected: `${aParanoia.expected}, or a function of the request`,
    test: (value) => typeof value === 'function' || aParanoia.test(value),
  },
  keepIssues: aBoolean,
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
      checkValue('dumbDownErrors', 'the result of paranoia(req)', level, aParanoia);
    } catch (cause) {
      level = 3;
      original = new Error('dumbDownErrors: paranoia(req) failed', { cause });
    }

    // Of several dumbDownErrors, the strictest counts.
    const concealment = earlier?.level
      ? {
          level: Math.max(level, earlier.level) as Paranoia,
          keepIssues: earlier.keepIssues && (keepIssues || !level),
        }
      : { level, keepIssues };
    const { error } = classifyError(original, {}, res.statusCode);
    const vague = conceal(hideLoginDetail(error), concealment);
    const passedOn = vague === error ? original : vague;
    // writeErrors starts again from the original, since mapError and onError need it.
    state.ending.concealed = { ...concealment, original, passedOn };
    if (concealment.level) dropWarnings(state);
    // Whoever writes the stand-in in place of writeErrors cannot log the fault behind it.
    if (!earlier && passedOn !== original && belongsInLog(error)) {
      res.once('close', () => {
        if (!state.ending.reported) logError({ req, state }, original, error.code);
      });
    }
    next(passedOn);
  }
  return withDescription(dumbDownErrors, { name: 'dumbDownErrors', paranoia });
}
