import type { NextFunction, Request, Response } from 'express';
import type { ErrorMiddleware } from '../express/middleware';
import { answerError, type ErrorHooks } from '../response/answer-error';
import { DEFAULT_SETTINGS, writerChecks, type WriteEnvelopeOptions } from '../response/settings';
import { stateOf } from '../state/state';
import { aFunction, checkOptions, pickOptions, type Checks } from '../support/options';

export interface WriteErrorsOptions extends WriteEnvelopeOptions, ErrorHooks {}

export const hookChecks: Checks<ErrorHooks> = { mapError: aFunction, onError: aFunction };

/**
 * The final error middleware: it gives any error a result code and writes it.
 * The options it is not given come from `writeEnvelope`.
 *
 * @example
 * app.use('/json', router, writeErrors({ onError: (error, { code }) => logger.error({ error, code }) }));
 */
export function writeErrors(options: WriteErrorsOptions = {}): ErrorMiddleware {
  checkOptions('writeErrors', options, { ...writerChecks, ...hookChecks });
  const own = pickOptions(options, writerChecks);
  const hooks = pickOptions(options, hookChecks);
  const inheritsAll = Object.keys(own).length === 0;

  return function writeErrors(received: unknown, req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    // A deadline has answered, and this is the handler failing late.
    if (state.timeout && res.headersSent) return;
    state.mount ??= req.baseUrl;

    const { concealed } = state;
    const original = concealed && concealed.passedOn === received ? concealed.original : received;
    const inherited = state.writer ?? DEFAULT_SETTINGS;
    const settings = inheritsAll ? inherited : { ...inherited, ...own };
    answerError({ req, res, state, settings }, state.cli?.fault ?? state.timeout ?? original, hooks, next);
  };
}
