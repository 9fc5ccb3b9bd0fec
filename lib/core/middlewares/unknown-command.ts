import type { NextFunction, Request, Response } from 'express';
import { errors, type ApiError } from '../errors/catalogue';
import { routesFor } from '../express/mounted';
import { namedMethods } from '../express/route-table';
import { isAtRoot } from '../request/command-path';
import { withDescription, type Middleware } from '../state/middleware';
import { isRest, stateOf, type State } from '../state/state';
import { checkOptions } from '../support/options';
import { shorten } from '../support/values';

/** A route for all methods that passed the request on was a guard, and one for OPTIONS is there for CORS. */
function allowedMethods(req: Request): string[] {
  const routes = routesFor(req);
  if (routes.length === 0) return [];
  const methods = routes.flatMap(namedMethods).filter((method) => method !== 'options');
  const all = new Set(methods.includes('get') ? [...methods, 'head'] : methods);
  return [...all].map((method) => method.toUpperCase()).sort();
}

function restError(req: Request): ApiError {
  const path = shorten(req.baseUrl + (req.baseUrl && req.path === '/' ? '' : req.path), 100);
  const allowed = allowedMethods(req);
  if (allowed.length === 0 || allowed.includes(req.method))
    return errors.ResourceNotFound(`No route for ${req.method} ${path}`);
  return errors.MethodNotAllowed(`${path} does not take ${req.method}`, {
    headers: { Allow: allowed.join(', ') },
  });
}

/** The error for a request that no route answered. */
function unroutedError(req: Request, state: State): ApiError {
  if (isRest(state) && !state.cli) return restError(req);
  if (isAtRoot(req)) return errors.MissingArguments('No command was given');
  return errors.UnknownCommand(
    `No such command: ${state.cli ? '' : `${req.method} `}${shorten(req.path, 100)}`,
  );
}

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
  return withDescription(unknownCommand, { name: 'unknownCommand', endsRouting: true });
}
