import { randomUUID } from 'node:crypto';
import type { NextFunction } from 'express';
import { isApiError, type ApiError } from '../errors/api-error';
import { errors } from '../errors/catalogue';
import { conceal, hideLoginDetail } from '../errors/dumb-down';
import { judge } from '../errors/foreign/judge';
import { areUpstreamHeaders } from '../errors/foreign/outbound';
import { redact } from '../errors/redact';
import { failureOf } from '../formats/failure';
import { badCallback } from '../formats/jsonp';
import { fieldsOf } from '../request/envelope-of';
import { secretsOf } from '../request/token';
import { DEFAULT_SETTINGS, sendsRealStatus } from '../state/settings';
import { isAnswered } from '../state/state';
import { isThenable, typeName } from '../support/values';
import type { ErrorHandling } from './error-hooks';
import { givenRequestId } from './headers';
import { isClientAbort, logError, report } from './report';
import { writeFailure, type Exchange } from './writer';

function translate(thrown: unknown, { mapError }: ErrorHandling): unknown {
  const mapped: unknown = isApiError(thrown) ? undefined : mapError?.(thrown);
  if (isThenable(mapped)) mapped.then(undefined, () => undefined);
  if (mapped && (typeof mapped !== 'object' || isThenable(mapped))) {
    const got = isThenable(mapped) ? 'a promise' : typeName(mapped);
    throw new TypeError(`writeErrors: mapError must return an error or undefined, got ${got}`);
  }
  return mapped || thrown;
}

/** Hides what the client may not learn, and writes the rest. */
function write(exchange: Exchange, error: ApiError, requestId: string): void {
  const { req, state, settings } = exchange;
  const known = settings.revealLoginDetail ? error : hideLoginDetail(error);
  const shown = conceal(known, state.ending.concealed);

  const failure = failureOf(shown, settings.format, requestId, known);
  const text = failure.text === failure.title ? failure.text : redact(failure.text, secretsOf(req, state));
  writeFailure(
    exchange,
    text === failure.text ? failure : { ...failure, text },
    areUpstreamHeaders(known.headers) ? undefined : shown.headers,
  );
}

/** After a hook or a format failed: `Unknown` in the app's format if that works, else in the default one. */
function writeLastResort(exchange: Exchange, requestId: string): void {
  const settings = { ...exchange.settings, debug: undefined };
  try {
    write({ ...exchange, settings }, errors.Unknown(), requestId);
  } catch {
    const httpStatus = sendsRealStatus(settings) ? 'real' : 'always-200';
    const { format } = DEFAULT_SETTINGS;
    write({ ...exchange, settings: { ...settings, format, httpStatus } }, errors.Unknown(), requestId);
  }
}

/** Express's final handler reads an error without a guard, and would throw where nothing catches. */
function safeForExpress(thrown: unknown): unknown {
  try {
    const [stack] = ['stack', 'status', 'statusCode', 'headers'].map((key): unknown =>
      Reflect.get(thrown as object, key),
    );
    if (stack && typeof stack === 'string') return thrown;
  } catch {
    // It is wrapped below.
  }
  return errors.Unknown({ cause: thrown });
}

/** Maps, reports and writes an error. Whatever fails on the way, the request ends in one answer. */
export function answerError(
  exchange: Exchange,
  thrown: unknown,
  handling: ErrorHandling,
  next: NextFunction,
): void {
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
    const verdict = judge(translate(thrown, handling), handling, res.statusCode);
    report(exchange, handling, thrown, verdict, requestId);
    const refusal = settings.jsonp ? badCallback(fieldsOf(req, state).jsonp) : undefined;
    if (!res.headersSent) write(exchange, refusal ?? verdict.error, requestId);
  } catch (cause) {
    logError(exchange, thrown, errors.Unknown.code, requestId);
    logError(
      exchange,
      new Error('A hook or the format failed on that error', { cause }),
      errors.Unknown.code,
      requestId,
    );
    if (!res.headersSent) writeLastResort(exchange, requestId);
  }
  // Express then closes the connection, which tells the client that the body is incomplete.
  if (isCutOff) next(safeForExpress(thrown));
}
