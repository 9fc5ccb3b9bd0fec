import type { NextFunction, Request, Response } from 'express';
import { shareShape } from '../express/request-objects';
import { badCallback } from '../formats/jsonp';
import { fieldsOf } from '../request/envelope-of';
import { wrapJson } from '../response/wrap-json';
import { withDescription, type Middleware } from '../state/middleware';
import {
  settingsFrom,
  writerChecks,
  type WriteEnvelopeOptions,
  type WriterSettings,
} from '../state/settings';
import { stateOf, useSettings } from '../state/state';
import { checkOptions } from '../support/options';

/**
 * Puts the settings in force, and returns the error that should stop the request, if any. Where `mergeEnvelope` runs
 * next, a bad `jsonp` is left to it, so that the error has the `requestId` of the envelope.
 */
export function applySettings(
  req: Request,
  res: Response,
  settings: WriterSettings,
  isEnvelopeReadNext = false,
): unknown {
  // This is only for speed: it lets V8 use one hidden class for all requests, and one for all responses.
  shareShape(req);
  shareShape(res);
  const state = stateOf(res);
  useSettings(state, settings);
  state.scope.mount = req.baseUrl;
  if (settings.wrapJson) wrapJson(req, res, settings);

  const commandLineError = state.cli?.fault;
  if (commandLineError) return commandLineError;
  if (!settings.jsonp || isEnvelopeReadNext) return undefined;
  return badCallback(fieldsOf(req, state).jsonp);
}

/**
 * Sets how `respond`, `reply` and `writeErrors` write responses from here on.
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
