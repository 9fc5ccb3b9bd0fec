import type { NextFunction, Request, Response } from 'express';
import type { Middleware } from '../express/middleware';
import { shareShape } from '../express/object-shape';
import { badCallback } from '../formats/jsonp';
import { fieldsOf } from '../request/envelope-of';
import {
  DEFAULT_SETTINGS,
  writerChecks,
  type WriteEnvelopeOptions,
  type WriterSettings,
} from '../response/settings';
import { wrapJson } from '../response/wrap-json';
import { stateOf } from '../state/state';
import { checkOptions, pickOptions } from '../support/options';

export function settingsFrom(options: WriteEnvelopeOptions): WriterSettings {
  return { ...DEFAULT_SETTINGS, ...pickOptions(options, writerChecks) };
}

/**
 * Puts the settings in force, and returns the error that should stop the request before its handler, if any.
 * `middleware` is the function that Express knows.
 */
export function applySettings(
  req: Request,
  res: Response,
  settings: WriterSettings,
  middleware: Middleware,
): Error | undefined {
  shareShape(req);
  shareShape(res);
  const state = stateOf(res);
  state.writer = settings;
  state.mount = req.baseUrl;
  if (settings.wrapJson) wrapJson(req, res, settings, middleware);
  return state.cli?.fault ?? (settings.jsonp ? badCallback(fieldsOf(req, state).jsonp) : undefined);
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

  return function writeEnvelope(req: Request, res: Response, next: NextFunction): void {
    next(applySettings(req, res, settings, writeEnvelope));
  };
}
