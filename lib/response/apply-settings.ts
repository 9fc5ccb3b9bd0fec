import type { Request, Response } from 'express';
import { shareShape } from '../express/object-shape';
import { badCallback } from '../formats/jsonp';
import { fieldsOf } from '../request/envelope-of';
import type { WriterSettings } from '../state/settings';
import { stateOf, useSettings } from '../state/state';
import { wrapJson } from './wrap-json';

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
