// The `wrapJson` option, which writes what a handler gives to `res.json` in the format.

import type { Request, Response } from 'express';
import { isApiError } from '../errors/base-error';
import { errorForStatus } from '../errors/status';
import { watchMount } from '../express/watch-routers';
import { isOutboundError } from '../library-errors/outbound';
import type { WriterSettings } from '../state/settings';
import { stateOf } from '../state/state';
import { getOwn, isError } from '../support/values';
import { raise } from './raise';
import { reply } from './reply';

/** An `Error` was not written for the client if it is a server error, or if it reports a call to another server. */
function isPrivate(body: unknown, status: number): boolean {
  return isError(body) && (status >= 500 || isOutboundError(body));
}

function messageIn(body: unknown): string | undefined {
  const candidates = [body, getOwn(body, 'message'), getOwn(body, 'error')];
  return candidates.find((candidate) => typeof candidate === 'string');
}

/** The error that a body stands for. It was written for the client, so all of it is kept as the error's details. */
function errorFromBody(body: unknown, status: number): Error {
  if (isApiError(body)) return body;
  const makeError = errorForStatus(status);
  if (isPrivate(body, status)) return makeError({ status, cause: body });
  const message = messageIn(body);
  return makeError(message, { status, details: body === message ? undefined : body });
}

function writeBody(res: Response, body: unknown): void {
  const status = res.statusCode;
  const isErrorStatus = status >= 400 && status < 600;
  if (isErrorStatus) raise(errorFromBody(body, status), res, { isSettled: true });
  else reply(res, body);
}

/** Sends this response's next `res.json` through the writer, if it is called inside the mount of these settings. */
export function wrapJson(req: Request, res: Response, settings: WriterSettings): void {
  const isInMount = watchMount(req, settings);
  const { json } = res;
  let wasCalled = false;

  function wrappedJson(body: unknown): Response {
    const hasLaterSettings = stateOf(res).scope.writer !== settings;
    if (wasCalled || hasLaterSettings || !isInMount()) return json.call(res, body);
    wasCalled = true;
    writeBody(res, body);
    return res;
  }
  res.json = wrappedJson;
}
