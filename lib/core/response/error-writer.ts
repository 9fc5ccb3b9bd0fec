import { randomUUID } from 'node:crypto';
import type { NextFunction, Request, Response } from 'express';
import { isApiError } from '../errors/base-error';
import { errors, type ApiError } from '../errors/catalogue';
import { classifyError } from './classify';
import { conceal, hideLoginDetail } from '../errors/dumb-down';
import { safeCopy } from '../log/log';
import { redact } from '../log/redact';
import { settingsAbove } from '../express/settings-above';
import { failureOf } from '../formats/format';
import { badCallback } from '../formats/jsonp';
import { fieldsOf } from '../request/envelope-of';
import { secretsOf } from '../request/token';
import { areUpstreamHeaders } from '../library-errors/outbound';
import type { ErrorMiddleware } from '../state/middleware';
import { DEFAULT_SETTINGS, sendsRealStatus, type WriteEnvelopeOptions } from '../state/settings';
import { isAnswered, stateOf, useSettings } from '../state/state';
import { ignoreRejection, isThenable, typeName } from '../support/values';
import { givenRequestId } from './headers';
import { isClientAbort, isExposed, logError, report, type ErrorHooks } from './report';
import { writeFailure, type Exchange } from './writer';

/** Hides what the client may not learn, and writes the rest. */
function writeError(exchange: Exchange, error: ApiError, requestId: string): void {
  const { req, state, settings } = exchange;
  const known = settings.revealLoginDetail ? error : hideLoginDetail(error);
  const shown = conceal(known, state.ending.concealed);

  const failure = failureOf(shown, settings.format, requestId, known);
  if (failure.text !== failure.title)
    Object.assign(failure, { text: redact(failure.text, secretsOf(req, state)) });
  writeFailure(exchange, failure, areUpstreamHeaders(known.headers) ? undefined : shown.headers);
}

/** After a hook or a format failed: `Unknown` in the app's format if that works, else in the default one. */
function writeLastResort(exchange: Exchange, requestId: string): void {
  const settings = { ...exchange.settings, debug: undefined };
  try {
    writeError({ ...exchange, settings }, errors.Unknown(), requestId);
  } catch {
    const httpStatus = sendsRealStatus(settings) ? 'real' : 'always-200';
    const { format } = DEFAULT_SETTINGS;
    writeError({ ...exchange, settings: { ...settings, format, httpStatus } }, errors.Unknown(), requestId);
  }
}

function translate(thrown: unknown, { mapError }: ErrorHooks): unknown {
  const mapped: unknown = isApiError(thrown) ? undefined : mapError?.(thrown);
  ignoreRejection(mapped);
  if (mapped && (typeof mapped !== 'object' || isThenable(mapped))) {
    const got = isThenable(mapped) ? 'a promise' : typeName(mapped);
    throw new TypeError(`writeErrors: mapError must return an error or undefined, got ${got}`);
  }
  return mapped || thrown;
}

/** Maps, reports and writes an error. Whatever fails on the way, the request ends in one answer. */
function answerError(exchange: Exchange, thrown: unknown, hooks: ErrorHooks, next: NextFunction): void {
  const { req, res, state, settings } = exchange;
  if (isClientAbort(thrown, res)) {
    res.destroy();
    return;
  }
  if (state.cli) state.cli.outcome = 'failed';
  state.ending.reported = true;

  const requestId = givenRequestId(req) ?? randomUUID();
  const isCutOff = res.headersSent && !isAnswered(res);
  try {
    const policy = {
      knownErrors: hooks.knownErrors,
      exposes: (error: unknown) => isExposed(error, hooks.expose),
    };
    const verdict = classifyError(translate(thrown, hooks), policy, res.statusCode);
    report(exchange, hooks, thrown, verdict, requestId);
    const refusal = settings.jsonp ? badCallback(fieldsOf(req, state).jsonp) : undefined;
    if (!res.headersSent) writeError(exchange, refusal ?? verdict.error, requestId);
  } catch (cause) {
    for (const fault of [thrown, new Error('A hook or the format failed on that error', { cause })])
      logError(req, state, fault, errors.Unknown.code, requestId);
    if (!res.headersSent) writeLastResort(exchange, requestId);
  }
  // Express then closes the connection, which tells the client that the body is incomplete. It also logs what it gets.
  if (isCutOff) next(safeCopy(thrown, secretsOf(req, state)));
}

/** What `writeErrors` does. The settings that are not its `own` come from the request. */
export function errorWriter(own: WriteEnvelopeOptions, hooks: ErrorHooks): ErrorMiddleware {
  return function writeErrors(received: unknown, req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    // A deadline has answered, and this is the handler failing late.
    if (state.ending.timeout && res.headersSent) return;
    state.scope.mount ??= req.baseUrl;

    const { concealed } = state.ending;
    const original = concealed && concealed.passedOn === received ? concealed.original : received;
    const inherited = state.scope.writer ?? settingsAbove(req, own) ?? DEFAULT_SETTINGS;
    const settings = { ...inherited, ...own };
    if (own.conventions) useSettings(state, settings);
    const thrown = state.cli?.fault ?? state.ending.timeout ?? original;
    answerError({ req, res, state, settings }, thrown, hooks, next);
  };
}
