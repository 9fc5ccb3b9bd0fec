import type { Response } from 'express';
import { safeGet } from '../support/values';

const DISCONNECT_CODE =
  /^(?:ECONNRESET|ECONNABORTED|EPIPE|ERR_STREAM_PREMATURE_CLOSE|ERR_CANCELED|ABORT_ERR)$/;

function hasClientLeft(res: Response): boolean {
  const isClosed = res.destroyed || res.req.socket.destroyed;
  // With `errored` set, it was the server that broke the connection off.
  return isClosed && !res.errored;
}

const isAbortedBody = (error: unknown): boolean => safeGet(error, 'type') === 'request.aborted';

function speaksOfDisconnect(thrown: unknown): boolean {
  const code = safeGet(thrown, 'code');
  if (typeof code === 'string' && DISCONNECT_CODE.test(code)) return true;
  if (isAbortedBody(thrown) || isAbortedBody(safeGet(thrown, 'cause'))) return true;
  return safeGet(thrown, 'name') === 'AbortError' || safeGet(thrown, 'message') === 'Request aborted';
}

/** Whether an error only says that the client went away. An upstream that hangs up gives the same errors, so both must hold. */
export function isClientAbort(thrown: unknown, res: Response): boolean {
  return hasClientLeft(res) && speaksOfDisconnect(thrown);
}
