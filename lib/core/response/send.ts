// Sends a body that has been rendered. Every success and every error of this library leaves through here.

import { finished } from 'node:stream';
import type { Request, Response } from 'express';
import { addEtag, canSkipSend } from '../express/skip-send';
import { announcesBody } from '../request/headers';
import { WARNINGS_HEADER } from '../state/warnings';
import type { Exchange } from './exchange';
import { chosenType, negotiateType, SCRIPT_TYPE, varyOnAccept } from './headers';
import type { Rendered } from './render';
import { hasChosenStatus } from './status';

const STATUSES_WITHOUT_BODY = [204, 205, 304];

function endWithoutBody(res: Response): void {
  if (!hasChosenStatus(res)) res.statusCode = 204;
  res.end();
}

function setTypeHeaders({ req, res, settings }: Exchange, { isScript }: Rendered, isError: boolean): void {
  const dependsOnAccept = settings.conventions !== 'rest';
  const formatErrorType = isError ? settings.format.errorType : undefined;
  const fixedType = isScript ? SCRIPT_TYPE : chosenType(res);
  res.setHeader(
    'Content-Type',
    fixedType ?? negotiateType(dependsOnAccept ? req : undefined, formatErrorType),
  );
  res.setHeader('X-Content-Type-Options', 'nosniff');
  if (dependsOnAccept) varyOnAccept(res);
}

/** An envelope has a timestamp, so it can be cached only by an `ETag` or a `Last-Modified` that the app has set. */
function mayBeCached({ res, settings }: Exchange): boolean {
  return !settings.format.enveloped || res.hasHeader('etag') || res.hasHeader('last-modified');
}

/** Whether `res.send` has work to do: to drop a body that the status forbids, to add an ETag or to respond with 304. */
function needsResSend({ req, res, settings }: Exchange, isCacheable: boolean): boolean {
  if (STATUSES_WITHOUT_BODY.includes(res.statusCode)) return true;
  if (!isCacheable) return false;
  return settings.conventions !== 'rest' || !canSkipSend(req, res);
}

function wouldCutUploadOff(req: Request, res: Response): boolean {
  const isStillSending = !req.complete && announcesBody(req);
  return isStillSending && !res.shouldKeepAlive;
}

/**
 * Ending would close the connection under a client that is still sending, which then sees a broken pipe instead
 * of the error. So the body goes out now, and the end waits while the rest of the upload is discarded.
 */
function endAfterUpload(req: Request, res: Response, text: string): void {
  const end = res.end.bind(res);
  res.write(text);
  finished(req.unpipe().resume(), () => end());
}

function sendText(exchange: Exchange, text: string, isError: boolean): void {
  const { req, res } = exchange;
  const isCacheable = !isError && mayBeCached(exchange);
  if (needsResSend(exchange, isCacheable)) {
    res.send(text);
    return;
  }

  const bytes = Buffer.byteLength(text);
  if (!res.hasHeader('transfer-encoding')) res.setHeader('Content-Length', bytes);
  if (isCacheable) addEtag(req, res, text, bytes);
  if (req.method === 'HEAD') res.end();
  else if (isError && wouldCutUploadOff(req, res)) endAfterUpload(req, res, text);
  else res.end(text);
}

/** Sets the headers that describe a body, and ends the response with it. */
export function send(exchange: Exchange, rendered: Rendered, kind: 'success' | 'error'): void {
  const { res, state, settings } = exchange;
  const hasWarningsInBody = state.scope.warnings !== undefined && settings.format.enveloped;
  if (hasWarningsInBody) res.removeHeader(WARNINGS_HEADER);
  // A browser does not run a JSONP script that comes with an error status.
  if (rendered.isScript) res.statusCode = 200;

  if (rendered.text === undefined) {
    endWithoutBody(res);
  } else {
    setTypeHeaders(exchange, rendered, kind === 'error');
    sendText(exchange, rendered.text, kind === 'error');
  }
  state.ending.written = true;
}
