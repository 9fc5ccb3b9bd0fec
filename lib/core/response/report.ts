import type { Request, Response } from 'express';
import type { Classified } from './classify';
import { logFault, logOnce, nameOf, safeCopy } from '../log/log';
import { belongsInLog } from '../errors/status';
import { logForRoute } from '../express/route-paths';
import { statusIn } from '../formats/format';
import { secretsOf } from '../request/token';
import { KNOWN_ERRORS, type KnownErrors } from '../library-errors/recognise';
import { sendsRealStatus } from '../state/settings';
import type { State } from '../state/state';
import * as is from '../support/checks';
import { ignoreRejection, isRecord, isThenable, safeGet } from '../support/values';
import type { Exchange } from './writer';

/** What `onError` learns about an error, before any of it is hidden. */
export interface ErrorReport {
  readonly code: number;
  /** The error's real status, even where 200 is sent. */
  readonly status: number;
  /** The id that the client gets in `X-Request-Id`. */
  readonly requestId: string;
  readonly req: Request;
  /** A copy of the error with no members that could hold credentials. It is made when it is first read. */
  readonly safeError: Error;
}

type OnError = (error: unknown, report: ErrorReport) => unknown;

type ErrorClass = abstract new (...args: never[]) => unknown;

export interface ErrorHooks {
  /** Turns the app's own error classes into an `ApiError`. Return `undefined` to leave an error as it is. */
  mapError?: (error: unknown) => Error | undefined;
  /** Gets every error as it was thrown, and replaces the default, which logs faults to `console.error`. */
  onError?: OnError;
  /** The app's error classes, or a test, whose messages are sent when their status is 4xx. Default: none. */
  expose?: readonly ErrorClass[] | ErrorClass | ((error: unknown) => boolean);
  /** The families of other libraries' errors to take for the caller's mistake. Default: none, and all under `restApi`. */
  knownErrors?: readonly KnownErrors[];
}

const isClass = (value: unknown): value is ErrorClass =>
  typeof value === 'function' && typeof safeGet(value.prototype, 'message') === 'string';

export const hookChecks: is.Checks<ErrorHooks> = {
  mapError: is.func,
  onError: is.func,
  expose: {
    expected: 'an array of error classes, or a function that tests an error',
    test: (value) =>
      is.func.test(value) ||
      (Array.isArray(value) && value.every((item) => isRecord(safeGet(item, 'prototype')))),
  },
  knownErrors: is.someOf(Object.keys(KNOWN_ERRORS)),
};

/** Whether the `expose` option covers an error. */
export function isExposed(error: unknown, expose: ErrorHooks['expose'] = []): boolean {
  if (typeof expose !== 'function' || isClass(expose)) {
    return [expose].flat().some((errorClass) => error instanceof errorClass);
  }
  const verdict: unknown = expose(error);
  ignoreRejection(verdict);
  return verdict === true;
}

const DISCONNECT = /^(?:ECONNRESET|ECONNABORTED|EPIPE|ERR_STREAM_PREMATURE_CLOSE|ERR_CANCELED|ABORT_ERR)$/;

/** Whether an error only says that the client went away. The same errors come from an upstream that hangs up. */
export function isClientAbort(thrown: unknown, res: Response): boolean {
  // With `errored` set, it was the server that broke the connection off.
  if (!(res.destroyed || res.req.socket.destroyed) || res.errored) return false;
  const code = safeGet(thrown, 'code');
  return (
    [thrown, safeGet(thrown, 'cause')].some((error) => safeGet(error, 'type') === 'request.aborted') ||
    (typeof code === 'string' && DISCONNECT.test(code)) ||
    safeGet(thrown, 'name') === 'AbortError' ||
    safeGet(thrown, 'message') === 'Request aborted'
  );
}

export function logError(req: Request, state: State, thrown: unknown, code: number, id?: string): void {
  // The query stays out, since it may hold a token.
  const request = `${req.method} ${req.originalUrl.replace(/\?.*/s, '')}${id ? ` (request ${id})` : ''}`;
  logFault(`express-envelope: ${code} in ${request}`, thrown, secretsOf(req, state));
}

/** Says, once for each class, why the app's own message did not reach the client. */
function hintAtExpose(hooks: ErrorHooks, thrown: unknown, status: number): void {
  const name = nameOf(thrown) || 'an object';
  const advice = `${name} has status ${status} and was answered with a stock text; to send its message, list its class in the expose option`;
  logOnce(hooks, safeGet(thrown, 'constructor'), advice);
}

const WHY_DOUBTED =
  "since knownErrors took it for the caller's mistake; if the bug is the server's, onError gets the whole error";

/** Tells `onError`, or by default logs a fault. A hook that throws is the caller's to handle. */
export function report(
  { req, res, state, settings }: Exchange,
  hooks: ErrorHooks,
  thrown: unknown,
  { error, hidesMessage, doubt }: Classified,
  requestId: string,
): void {
  const { code, status } = error;
  let copy: Error | undefined;
  const safeError = (): Error => (copy ??= safeCopy(thrown, secretsOf(req, state)));
  // pino-http logs this in place of an error of its own making.
  if (status >= 500) (res as { err?: Error }).err = safeError();

  const { onError } = hooks;
  if (!onError) {
    const sent = sendsRealStatus(settings) ? statusIn(settings.format, error) : 200;
    if (belongsInLog(error)) logError(req, state, thrown, code, requestId);
    else if (doubt) logForRoute(req, `answered ${sent} for ${doubt}, ${WHY_DOUBTED}`);
    else if (hidesMessage) hintAtExpose(hooks, thrown, status);
    return;
  }
  const facts = Object.defineProperty({ code, status, requestId, req }, 'safeError', { get: safeError });
  const outcome = onError(thrown, facts as ErrorReport);
  if (isThenable(outcome)) {
    outcome.then(undefined, (cause: unknown) => {
      logError(req, state, new Error('onError rejected', { cause }), code, requestId);
    });
  }
}
