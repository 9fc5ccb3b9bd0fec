import type { NextFunction, Request, Response } from 'express';
import { isApiError } from '../errors/base-error';
import { errorForStatus } from '../errors/status';
import { shareShape } from '../express/request-objects';
import { watchMount } from '../express/watch-routers';
import { badCallback } from '../formats/jsonp';
import { fieldsOf } from '../request/envelope-of';
import { raise } from '../response/raise';
import { reply } from '../response/reply';
import { isOutboundError } from '../library-errors/outbound';
import { withDescription, type Middleware } from '../state/middleware';
import {
  settingsFrom,
  writerChecks,
  type WriteEnvelopeOptions,
  type WriterSettings,
} from '../state/settings';
import { stateOf, useSettings } from '../state/state';
import { checkOptions } from '../support/options';
import { getOwn, isError } from '../support/values';

/**
 * The body was written for the client, so its message is the text and all of it is kept as the details.
 * An `Error` was not, where it is a fault or reports a call to another server.
 */
function errorFromBody(body: unknown, status: number): Error {
  if (isApiError(body)) return body;
  if (isError(body) && (status >= 500 || isOutboundError(body)))
    return errorForStatus(status)({ status, cause: body });
  const text = [body, getOwn(body, 'message'), getOwn(body, 'error')].find(
    (value) => typeof value === 'string',
  );
  return errorForStatus(status)(text, { status, details: body === text ? undefined : body });
}

/** Sends this response's next `res.json` through the writer, if it comes from inside the mount. */
function wrapJson(req: Request, res: Response, settings: WriterSettings): void {
  const isInside = watchMount(req, settings);
  const { json } = res;
  let used = false;

  function wrappedJson(body: unknown): Response {
    // A later writeEnvelope has its own say.
    if (used || stateOf(res).scope.writer !== settings || !isInside()) return json.call(res, body);
    used = true;
    if (res.statusCode < 400 || res.statusCode >= 600) {
      reply(res, body);
      return res;
    }
    raise(errorFromBody(body, res.statusCode), res, { isSettled: true });
    return res;
  }
  res.json = wrappedJson;
}

/**
 * Puts the settings in force, and returns the error that should stop the request, if any. Where an envelope is read
 * next, a bad `jsonp` is left to `mergeEnvelope`, so that the refusal has the envelope's `requestId`.
 */
export function applySettings(
  req: Request,
  res: Response,
  settings: WriterSettings,
  readsEnvelope = false,
): unknown {
  shareShape(req);
  shareShape(res);
  const state = stateOf(res);
  useSettings(state, settings);
  state.scope.mount = req.baseUrl;
  if (settings.wrapJson) wrapJson(req, res, settings);
  const checksJsonp = settings.jsonp && !readsEnvelope;
  return state.cli?.fault ?? (checksJsonp ? badCallback(fieldsOf(req, state).jsonp) : undefined);
}

/**
 * Sets how `reply` and `writeErrors` write answers from here on.
 *
 * @example
 * app.use('/json', writeEnvelope({ jsonp: true }), router, writeErrors());
 */
export function writeEnvelope(options: WriteEnvelopeOptions = {}): Middleware {
  checkOptions('writeEnvelope', options, writerChecks);
  const settings = settingsFrom(options);

  function writeEnvelope(req: Request, res: Response, next: NextFunction): void {
    next(applySettings(req, res, settings));
  }
  return withDescription(writeEnvelope, { name: 'writeEnvelope', settings });
}
