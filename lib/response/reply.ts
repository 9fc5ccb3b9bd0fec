import type { ServerResponse } from 'node:http';
import type { NextFunction, Response } from 'express';
import { forwardable } from '../express/chain';
import { noteRoute } from '../express/command-name';
import { addUp, replyChecks, type ReplyOptions } from '../state/annotation';
import { DEFAULT_SETTINGS } from '../state/settings';
import { stateOf } from '../state/state';
import { checkOptions, checkValue } from '../support/options';
import { isError } from '../support/values';
import { raise } from './errors/1-raise';
import { aResponse } from './warn';
import { writeSuccess } from './writer';

/** It never throws: from a callback, or from an async handler on Express 4, that would end the process. */
export function sendReply(
  res: Response,
  payload: unknown,
  options?: ReplyOptions,
  next?: NextFunction,
): void {
  const state = stateOf(res);
  const { req } = res;
  if (state.ending.timeout && res.headersSent) return;
  noteRoute(req, state);
  if (isError(payload)) return raise(payload, res, next);
  try {
    if (res.headersSent) throw new Error('reply: the response has already been sent');
    writeSuccess(
      { req, res, state, settings: state.scope.writer ?? DEFAULT_SETTINGS },
      payload,
      addUp(state.ending.annotation, options),
    );
  } catch (error) {
    // The fault is the server's, whatever status the answer was to have.
    if (!res.headersSent) res.statusCode = 500;
    raise(forwardable(error), res, next);
  }
}

/**
 * Sends a success, with the status that `res` has. A falsy payload is kept, and `undefined` is left out.
 *
 * @example
 * reply(res.status(201), page);
 */
export function reply(res: ServerResponse, payload?: unknown, options?: ReplyOptions): void {
  checkValue('reply', 'its first argument', res, aResponse);
  if (options !== undefined) checkOptions('reply', options, replyChecks);
  sendReply(res as Response, payload, options);
}
