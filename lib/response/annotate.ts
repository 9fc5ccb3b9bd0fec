import type { ServerResponse } from 'node:http';
import type { Response } from 'express';
import { addUp, replyChecks, type ReplyOptions } from '../state/annotation';
import { stateOf } from '../state/state';
import { checkOptions, checkValue } from '../support/options';
import { adviseOnce } from './advice';
import { isJsonSuccess } from './headers';
import { aResponse } from './warn';

const UNSENT =
  'called annotate, but its answer did not use that; call annotate first, and answer with respond or reply, not res.json';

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
  const { req } = state.res;
  if (res.headersSent && !ending.timeout) return adviseOnce(req, UNSENT);
  if (!ending.annotation) {
    res.once('finish', () => {
      if (ending.annotation && !ending.written && isJsonSuccess(state.res)) adviseOnce(req, UNSENT);
    });
  }
  ending.annotation = addUp(ending.annotation, options);
}
