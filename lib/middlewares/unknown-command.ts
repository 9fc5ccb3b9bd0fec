import type { NextFunction, Request, Response } from 'express';
import { errors } from '../errors/catalogue';
import { isAtRoot } from '../request/command-path';
import { stateOf } from '../state/state';
import type { Middleware } from '../support/middleware';
import { checkOptions } from '../support/options';
import { shorten } from '../support/values';

/**
 * Ends a request that no route answered: 1102, or 3002 at the bare root. OPTIONS passes.
 *
 * @example
 * app.use('/json', router, unknownCommand(), writeErrors());
 */
export function unknownCommand(): Middleware;
export function unknownCommand(options: unknown = {}): Middleware {
  checkOptions('unknownCommand', options, {});

  return function unknownCommand(req: Request, res: Response, next: NextFunction): void {
    if (req.method === 'OPTIONS') return next();
    const state = stateOf(res);
    state.routing.unrouted = true;
    if (state.cli?.hasFallback) {
      state.cli.outcome = 'unrouted';
      res.end();
    } else if (isAtRoot(req)) {
      next(errors.MissingArguments('No command was given'));
    } else {
      const method = state.cli ? '' : `${req.method} `;
      next(errors.UnknownCommand(`No such command: ${method}${shorten(req.path, 100)}`));
    }
  };
}
