import type { ServerResponse } from 'node:http';
import type { NextFunction, Response } from 'express';
import { noteRoute } from '../express/command-name';
import { asError } from '../express/next';
import { logForRoute } from '../express/route-paths';
import { ignoreFailuresIn } from '../json/ignore-failures';
import { addUp, DEFAULT_SETTINGS, replyChecks, type ReplyOptions } from '../state/settings';
import { stateOf, type State } from '../state/state';
import { addWarning } from '../state/warnings';
import * as is from '../support/checks';
import { checkOptions, checkValue } from '../support/options';
import { isError, safeGet } from '../support/values';
import { isJsonSuccess } from './headers';
import { raise } from './raise';
import { writeSuccess } from './write-success';

const dropsPayload = (res: Response): boolean => res.headersSent || res.statusCode === 204;

/** Writes a success. It never throws: from a callback, or from an async handler on Express 4, that would end the process. */
export function sendReply(
  res: Response,
  payload: unknown,
  options?: ReplyOptions,
  next?: NextFunction,
): void {
  const state = stateOf(res);
  const { req } = res;
  const isAfterTimeoutResponse = state.ending.timeout !== undefined && res.headersSent;
  if (options?.meta) ignoreFailuresIn(options.meta);
  if (dropsPayload(res)) ignoreFailuresIn(payload);
  if (isAfterTimeoutResponse) return;
  noteRoute(req, state);
  if (isError(payload)) return raise(payload, res, { next });
  try {
    if (res.headersSent) throw new Error('reply: the response has already been sent');
    const settings = state.scope.writer ?? DEFAULT_SETTINGS;
    writeSuccess({ req, res, state, settings }, payload, addUp(state.ending.annotation, options));
  } catch (error) {
    // This is a server error, whatever status the success was to have.
    if (!res.headersSent) res.statusCode = 500;
    raise(asError(error), res, { next });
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

const UNSENT =
  'called annotate, but its answer did not use that; call annotate first, and answer with respond or reply, not res.json';

/** An annotation is lost if the handler sent its JSON by itself. */
function logIfUnused({ res, ending }: State): void {
  const isUnused = ending.annotation !== undefined && !ending.written;
  if (isUnused && isJsonSuccess(res)) logForRoute(res.req, UNSENT);
}

/**
 * Gives `reply`'s options to the success that is about to be sent, so that a handler can still return its payload.
 * Calls add up, and an error forgets them.
 *
 * @example
 * annotate(res, { resultText: 'Users found', meta: { total } });
 */
export function annotate(res: ServerResponse, options: ReplyOptions): void {
  checkValue('annotate', 'its first argument', res, aResponse);
  checkOptions('annotate', options, replyChecks);
  const state = stateOf(res as Response);
  const { ending } = state;
  // The format may drop `meta`, and so does an error.
  ignoreFailuresIn(options.meta);
  if (res.headersSent && !ending.timeout) return logForRoute(state.res.req, UNSENT);
  if (!ending.annotation) res.once('finish', () => logIfUnused(state));
  ending.annotation = addUp(ending.annotation, options);
}

const aWarningCode = is.integer(1, 999);

export const aResponse: is.Check = {
  expected: "Express's res",
  test: (value) => typeof safeGet(value, 'setHeader') === 'function',
};

/**
 * Adds `{ code, text }` to the response's warnings. A response has at most 20, of 200 characters each.
 *
 * @example
 * warn(res, 1, 'sort is deprecated; use order');
 */
export function warn(res: ServerResponse, code: number, text: string): void {
  checkValue('warn', 'its first argument', res, aResponse);
  checkValue('warn', 'code', code, aWarningCode);
  checkValue('warn', 'text', text, is.string);
  addWarning(stateOf(res as Response), code, text);
}
