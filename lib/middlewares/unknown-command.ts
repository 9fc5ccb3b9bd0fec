import type { NextFunction, Request, Response } from 'express';
import { unroutedError } from '../request/unrouted';
import { described } from '../state/description';
import { stateOf } from '../state/state';
import type { Middleware } from '../support/middleware';
import { checkOptions } from '../support/options';

/**
 * Answers a path that no route took with `UnknownCommand` (404), and the mount itself with `MissingArguments`.
 * Under REST's conventions it is 404, or 405 where the path has other methods. OPTIONS passes.
 *
 * @example
 * app.use('/json', router, unknownCommand(), writeErrors());
 */
export function unknownCommand(): Middleware;
export function unknownCommand(options: unknown = {}): Middleware {
  checkOptions('unknownCommand', options, {});

  function unknownCommand(req: Request, res: Response, next: NextFunction): void {
    if (req.method === 'OPTIONS') return next();
    const state = stateOf(res);
    state.routing.unrouted = true;
    if (state.cli) state.cli.isUnknown = true;
    if (state.cli?.hasFallback) {
      state.cli.outcome = 'unrouted';
      res.end();
    } else {
      next(unroutedError(req, state));
    }
  }
  return described(unknownCommand, { name: 'unknownCommand', endsRouting: true });
}
