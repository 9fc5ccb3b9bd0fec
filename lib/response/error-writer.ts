import type { NextFunction, Request, Response } from 'express';
import { checkOrder } from '../express/order/check';
import { DEFAULT_SETTINGS, type WriteEnvelopeOptions } from '../state/settings';
import { stateOf, useSettings } from '../state/state';
import type { ErrorMiddleware } from '../support/middleware';
import { answerError } from './answer-error';
import { errorHandling, type ErrorHooks } from './error-hooks';

/** What `writeErrors` does. The settings that are not its `own` come from the request. */
export function errorWriter(own: WriteEnvelopeOptions, hooks: ErrorHooks): ErrorMiddleware {
  const handling = errorHandling(hooks);
  const inheritsAll = Object.keys(own).length === 0;

  return function writeErrors(received: unknown, req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    // A deadline has answered, and this is the handler failing late.
    if (state.ending.timeout && res.headersSent) return;
    state.scope.mount ??= req.baseUrl;

    const { concealed } = state.ending;
    const original = concealed && concealed.passedOn === received ? concealed.original : received;
    // An error from a parser or a check above `writeEnvelope` has skipped it.
    const inherited = state.scope.writer ?? checkOrder(req)?.get(writeErrors) ?? DEFAULT_SETTINGS;
    const settings = inheritsAll ? inherited : { ...inherited, ...own };
    if (own.conventions) useSettings(state, settings);
    answerError(
      { req, res, state, settings },
      state.cli?.fault ?? state.ending.timeout ?? original,
      handling,
      next,
    );
  };
}
