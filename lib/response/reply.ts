import type { ServerResponse } from 'node:http';
import type { NextFunction, Response } from 'express';
import { forwardable } from '../express/chain';
import { noteRoute } from '../express/command-name';
import { DEFAULT_SETTINGS } from '../state/settings';
import { stateOf } from '../state/state';
import { aNumber, aString, checkOptions, checkValue, type Checks } from '../support/options';
import { raise } from './raise';
import { aResponse } from './warn';
import { writeSuccess } from './writer';

export interface ReplyOptions {
  /** A remark on the success, sent as `resultText`. */
  resultText?: string;
  /** The version of this payload's shape. */
  payloadVersion?: number;
}

const checks: Checks<ReplyOptions> = { resultText: aString, payloadVersion: aNumber };

export function sendReply(
  res: Response,
  payload: unknown,
  options: ReplyOptions | undefined,
  next?: NextFunction,
): void {
  const { req } = res;
  const state = stateOf(res);
  if (state.ending.timeout) return;
  if (res.headersSent) throw new Error('reply: the response has already been sent');
  noteRoute(req, state);
  try {
    writeSuccess(
      { req, res, state, settings: state.scope.writer ?? DEFAULT_SETTINGS },
      { payload, resultText: options?.resultText, payloadVersion: options?.payloadVersion },
    );
  } catch (error) {
    // Thrown from a callback or an Express 4 async handler, it would end the process.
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
  if (options !== undefined) checkOptions('reply', options, checks);
  sendReply(res as Response, payload, options);
}
