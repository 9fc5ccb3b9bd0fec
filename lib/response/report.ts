import type { Request, Response } from 'express';
import type { ApiError } from '../errors/api-error';
import { belongsInLog, logFault } from '../errors/log';
import { secretsOf } from '../request/token';
import { isThenable, peek } from '../support/values';
import type { Exchange } from './writer';

/** What `onError` learns about an error, before any of it is hidden. */
export interface ErrorReport {
  readonly code: number;
  /** The error's real status, even where 200 is sent. */
  readonly status: number;
  /** The id that the client gets in `X-Request-Id`. */
  readonly requestId: string;
  readonly req: Request;
}

export type OnError = (error: unknown, report: ErrorReport) => unknown;

const DISCONNECT = /^(?:ECONNRESET|ECONNABORTED|EPIPE|ERR_STREAM_PREMATURE_CLOSE|ERR_CANCELED|ABORT_ERR)$/;

/** Whether an error only says that the client went away. */
export function isClientAbort(thrown: unknown, res: Response): boolean {
  if ([thrown, peek(thrown, 'cause')].some((error) => peek(error, 'type') === 'request.aborted')) return true;
  // With `errored` set, it was the server that broke the connection off.
  if (!(res.destroyed || res.req.socket.destroyed) || res.errored) return false;
  const code = peek(thrown, 'code');
  return (
    (typeof code === 'string' && DISCONNECT.test(code)) ||
    peek(thrown, 'name') === 'AbortError' ||
    peek(thrown, 'message') === 'Request aborted'
  );
}

export function logError({ req, state }: Exchange, thrown: unknown, code: number, requestId: string): void {
  // The query stays out, since it may hold a token.
  const path = req.originalUrl.replace(/\?.*/s, '');
  logFault(
    `express-envelope: ${code} in ${req.method} ${path} (request ${requestId})`,
    thrown,
    secretsOf(req, state),
  );
}

/** Tells `onError`, or by default logs a 5xx. A hook that throws is the caller's to handle. */
export function report(
  exchange: Exchange,
  onError: OnError | undefined,
  thrown: unknown,
  error: ApiError,
  requestId: string,
): void {
  const { code, status } = error;
  if (!onError) {
    if (belongsInLog(error)) logError(exchange, thrown, code, requestId);
    return;
  }
  const outcome = onError(thrown, { code, status, requestId, req: exchange.req });
  if (isThenable(outcome)) {
    outcome.then(undefined, (cause: unknown) => {
      logError(exchange, new Error('onError rejected', { cause }), code, requestId);
    });
  }
}
