import type { Response } from 'express';
import type { Verdict } from '../../errors/foreign/judge';
import { belongsInLog, logAdvice, logFault } from '../../errors/log';
import { nameOf, safeCopy } from '../../errors/safe-error';
import { statusIn } from '../../formats/failure';
import { secretsOf } from '../../request/token';
import { sendsRealStatus } from '../../state/settings';
import { isThenable, peek } from '../../support/values';
import { adviseOnce } from '../advice';
import type { Exchange } from '../writer';
import type { ErrorHandling, ErrorReport } from './hooks';

const DISCONNECT = /^(?:ECONNRESET|ECONNABORTED|EPIPE|ERR_STREAM_PREMATURE_CLOSE|ERR_CANCELED|ABORT_ERR)$/;

/** Whether an error only says that the client went away. The same errors come from an upstream that hangs up. */
export function isClientAbort(thrown: unknown, res: Response): boolean {
  // With `errored` set, it was the server that broke the connection off.
  if (!(res.destroyed || res.req.socket.destroyed) || res.errored) return false;
  const code = peek(thrown, 'code');
  return (
    [thrown, peek(thrown, 'cause')].some((error) => peek(error, 'type') === 'request.aborted') ||
    (typeof code === 'string' && DISCONNECT.test(code)) ||
    peek(thrown, 'name') === 'AbortError' ||
    peek(thrown, 'message') === 'Request aborted'
  );
}

export function logError(
  { req, state }: Pick<Exchange, 'req' | 'state'>,
  thrown: unknown,
  code: number,
  requestId?: string,
): void {
  // The query stays out, since it may hold a token.
  const path = req.originalUrl.replace(/\?.*/s, '');
  logFault(
    `express-envelope: ${code} in ${req.method} ${path}${requestId ? ` (request ${requestId})` : ''}`,
    thrown,
    secretsOf(req, state),
  );
}

/** Says, once for each class, why the app's own message did not reach the client. */
function hintAtExpose({ hinted }: ErrorHandling, thrown: unknown, status: number): void {
  const maker = peek(thrown, 'constructor');
  const kind = typeof maker === 'function' ? maker : Object;
  if (hinted.has(kind)) return;
  hinted.add(kind);
  logAdvice(
    `${nameOf(thrown) || 'an object'} has status ${status} and was answered with a stock text; to send its message, list its class in the expose option`,
  );
}

/** Tells `onError`, or by default logs a fault. A hook that throws is the caller's to handle. */
export function report(
  exchange: Exchange,
  handling: ErrorHandling,
  thrown: unknown,
  { error, hidesMessage, doubt }: Verdict,
  requestId: string,
): void {
  const { req, res, state, settings } = exchange;
  const { code, status } = error;
  let copy: Error | undefined;
  const safeError = (): Error => (copy ??= safeCopy(thrown, secretsOf(req, state)));
  // pino-http logs this in place of an error of its own making.
  if (status >= 500) (res as { err?: Error }).err = safeError();

  const { onError } = handling;
  if (!onError) {
    const sent = sendsRealStatus(settings) ? statusIn(settings.format, error) : 200;
    if (belongsInLog(error)) logError(exchange, thrown, code, requestId);
    else if (doubt)
      adviseOnce(
        req,
        `answered ${sent} for ${doubt}, since knownErrors took it for the caller's mistake; if the bug is the server's, onError gets the whole error`,
      );
    else if (hidesMessage) hintAtExpose(handling, thrown, status);
    return;
  }
  const facts = Object.defineProperty({ code, status, requestId, req }, 'safeError', { get: safeError });
  const outcome = onError(thrown, facts as ErrorReport);
  if (isThenable(outcome)) {
    outcome.then(undefined, (cause: unknown) => {
      logError(exchange, new Error('onError rejected', { cause }), code, requestId);
    });
  }
}
