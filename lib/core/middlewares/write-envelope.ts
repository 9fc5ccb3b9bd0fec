import type { NextFunction, Request, Response } from 'express';
import { shareShape } from '../express/request-objects';
import { badCallback } from '../formats/jsonp';
import { fieldsOf } from '../request/envelope-of';
import { wrapJson } from '../response/wrap-json';
import { withDescription } from '../state/description';
import {
  settingsFrom,
  writerChecks,
  type WriteEnvelopeOptions,
  type WriterSettings,
} from '../state/settings';
import { stateOf, useSettings } from '../state/state';
import type { Middleware } from '../support/middleware';
import { checkOptions } from '../support/options';

/**
 * Puts the settings in force, and returns the error that should stop the request before its handler, if any.
 * If an envelope is read next, a bad `jsonp` is refused after
 * that, so that the refusal has the envelope's `requestId`.
 */
export function applySettings(
  req: Request,
  res: Response,
  settings: WriterSettings,
  readsEnvelope = false,
): Error | undefined {
  shareShape(req);
  shareShape(res);
  const state = stateOf(res);
  useSettings(state, settings);
  state.scope.mount = req.baseUrl;
  if (settings.wrapJson) wrapJson(req, res, settings);
  return (
    state.cli?.fault ??
    (settings.jsonp && !readsEnvelope ? badCallback(fieldsOf(req, state).jsonp) : undefined)
  );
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
