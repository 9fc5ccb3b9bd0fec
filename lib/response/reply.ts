import type { ServerResponse } from 'node:http';
import type { NextFunction, Request, Response } from 'express';
import { noteRoute } from '../express/command-name';
import { forwardable, settle } from '../express/middleware';
import { stateOf } from '../state/state';
import { aFunction, aNumber, aString, checkOptions, checkValue, type Checks } from '../support/options';
import { raise } from './raise';
import { DEFAULT_SETTINGS } from './settings';
import { aResponse } from './warn';
import { writeSuccess } from './writer';

export interface ReplyOptions {
  /** A remark on the success, sent as `resultText`. */
  resultText?: string;
  /** The version of this payload's shape. */
  payloadVersion?: number;
}

const checks: Checks<ReplyOptions> = { resultText: aString, payloadVersion: aNumber };

function sendReply(
  res: Response,
  payload: unknown,
  options: ReplyOptions | undefined,
  next?: NextFunction,
): void {
  const { req } = res;
  const state = stateOf(res);
  if (state.timeout) return;
  if (res.headersSent) throw new Error('reply: the response has already been sent');
  noteRoute(req, state);
  try {
    writeSuccess(
      { req, res, state, settings: state.writer ?? DEFAULT_SETTINGS },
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

/**
 * A final handler that replies with what `handler` returns, and forwards any throw or rejection.
 *
 * @example
 * router.get('/pages/:name', respond(async (req) => loadPage(req.params.name)));
 */
/* eslint-disable @typescript-eslint/no-explicit-any -- Express's own defaults */
export function respond<Params = Request['params'], Locals extends Record<string, any> = Record<string, any>>(
  handler: (req: Request<Params>, res: Response<any, Locals>) => unknown,
): (req: Request<Params>, res: Response<any, Locals>, next: NextFunction) => void {
  /* eslint-enable @typescript-eslint/no-explicit-any */
  checkValue('respond', 'its argument', handler, aFunction);

  return function respond(req, res, next): void {
    noteRoute(req as Request, stateOf(res));
    settle(
      res,
      next,
      () => handler(req, res),
      (payload) => {
        // The handler may have answered by itself, with a redirect or a stream.
        if (!res.headersSent && payload !== res) sendReply(res, payload, undefined, next);
      },
    );
  };
}
