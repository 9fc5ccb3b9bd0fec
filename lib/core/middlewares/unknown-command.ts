import type { NextFunction, Request, Response } from 'express';
import { errors, type ApiError } from '../errors/catalogue';
import { methodsFor } from '../express/matching';
import { isAtRoot } from '../request/command-path';
import { withDescription, type Middleware } from '../state/middleware';
import { isRest, stateOf, type State } from '../state/state';
import { checkOptions } from '../support/options';
import { shorten } from '../support/values';

/** The value of `Allow`, as a list. A route for OPTIONS is there for CORS, and does not count. */
function allowedMethods(req: Request): string[] {
  const methods = methodsFor(req).filter((method) => method !== 'options');
  if (methods.length === 0) return methods;
  if (methods.includes('get')) methods.push('head');
  return [...new Set(methods)].map((method) => method.toUpperCase()).sort();
}

function fullPathOf({ baseUrl, path }: Request): string {
  return baseUrl && path === '/' ? baseUrl : baseUrl + path;
}

function restError(req: Request): ApiError {
  const path = shorten(fullPathOf(req), 100);
  const allowed = allowedMethods(req);
  const isWrongMethod = allowed.length > 0 && !allowed.includes(req.method);
  if (!isWrongMethod) return errors.ResourceNotFound(`No route for ${req.method} ${path}`);
  return errors.MethodNotAllowed(`${path} does not take ${req.method}`, {
    headers: { Allow: allowed.join(', ') },
  });
}

/** The error for a request that no route took. */
function unroutedError(req: Request, state: State): ApiError {
  if (isRest(state) && !state.cli) return restError(req);
  if (isAtRoot(req)) return errors.MissingArguments('No command was given');
  const path = shorten(req.path, 100);
  return errors.UnknownCommand(`No such command: ${state.cli ? path : `${req.method} ${path}`}`);
}

/**
 * Responds to a path that no route took with `UnknownCommand` (404), and to the mount itself with `MissingArguments`.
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
      // `runCli` will try another method, and shows nothing of this attempt.
      state.cli.outcome = 'unrouted';
      res.end();
    } else {
      next(unroutedError(req, state));
    }
  }
  return withDescription(unknownCommand, { name: 'unknownCommand', endsRouting: true });
}
