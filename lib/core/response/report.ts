// Tells the app of an error: through its `onError`, or else in the log.

import type { Request } from 'express';
import { belongsInLog } from '../errors/status';
import { logForRoute, originalPathOf } from '../express/route-paths';
import { statusIn } from '../formats/format';
import { logOnce } from '../log/hints';
import { logServerError } from '../log/log';
import { safeCopy } from '../log/safe-copy';
import { secretsOf } from '../request/token';
import { sendsRealStatus } from '../state/settings';
import type { State } from '../state/state';
import { nameOf } from '../support/thrown';
import { isThenable, safeGet } from '../support/values';
import type { Classified } from './classify';
import type { Exchange } from './exchange';
import type { ErrorHooks, ErrorReport } from './hooks';

/** An error on its way to the client. */
export interface Incident {
  /** The value as it was thrown. */
  readonly thrown: unknown;
  readonly verdict: Classified;
  readonly requestId: string;
}

/** Logs a server error under a heading that names the request. */
export function logError(
  req: Request,
  state: State,
  thrown: unknown,
  code: number,
  requestId?: string,
): void {
  const request = `${req.method} ${originalPathOf(req)}${requestId ? ` (request ${requestId})` : ''}`;
  const write = state.scope.log?.error ?? logServerError;
  write(`express-envelope: ${code} in ${request}`, thrown, secretsOf(req, state), requestId);
}

/** Says, once for each class, why the app's own message did not reach the client. */
function hintAtExpose({ state }: Exchange, hooks: ErrorHooks, { thrown, verdict }: Incident): void {
  const name = nameOf(thrown) || 'an object';
  const advice = `${name} has status ${verdict.error.status} and was answered with a stock text; to send its message, list its class in the expose option`;
  logOnce(hooks, safeGet(thrown, 'constructor'), advice, state.scope.log);
}

const WHY_GUESSED =
  "since knownErrors took it for the caller's mistake; if the bug is the server's, onError gets the whole error";

/** Says, once for each route, that a library's error was taken for the caller's mistake. */
function hintAtGuess({ req, settings }: Exchange, { error, doubt = '' }: Classified): void {
  const sentStatus = sendsRealStatus(settings) ? statusIn(settings.format, error) : 200;
  logForRoute(req, `answered ${sentStatus} for ${doubt}, ${WHY_GUESSED}`);
}

function logIncident(exchange: Exchange, hooks: ErrorHooks, incident: Incident): void {
  const { thrown, verdict, requestId } = incident;
  if (belongsInLog(verdict.error)) {
    if (!hooks.onError) logError(exchange.req, exchange.state, thrown, verdict.error.code, requestId);
  } else if (verdict.doubt) hintAtGuess(exchange, verdict);
  else if (verdict.hidesMessage) hintAtExpose(exchange, hooks, incident);
}

function callOnError(
  onError: NonNullable<ErrorHooks['onError']>,
  { req, state }: Exchange,
  { thrown, verdict, requestId }: Incident,
  getSafeError: () => Error,
): void {
  const { code, status } = verdict.error;
  const report = Object.defineProperty({ code, status, requestId, req }, 'safeError', { get: getSafeError });
  const outcome = onError(thrown, report as ErrorReport);
  if (!isThenable(outcome)) return;
  outcome.then(undefined, (cause: unknown) => {
    logError(req, state, new Error('onError rejected', { cause }), code, requestId);
  });
}

/** Tells `onError` of an error, or by default logs what is worth logging. If `onError` throws, so does this. */
export function report(exchange: Exchange, hooks: ErrorHooks, incident: Incident): void {
  const { req, res, state } = exchange;
  let safeError: Error | undefined;
  const getSafeError = (): Error => (safeError ??= safeCopy(incident.thrown, secretsOf(req, state)));
  // pino-http logs `res.err` in place of an error of its own making.
  if (incident.verdict.error.status >= 500) (res as { err?: Error }).err = getSafeError();

  if (hooks.onError) callOnError(hooks.onError, exchange, incident, getSafeError);
  // `onError` replaces the console. A `logger` still gets the hints, which `onError` is never told.
  if (!hooks.onError || state.scope.log) logIncident(exchange, hooks, incident);
}
