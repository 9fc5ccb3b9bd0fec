import type { Request } from 'express';
import type { ApiError } from '../errors/api-error';
import { errors } from '../errors/catalogue';
import { routesFor } from '../express/mounted';
import { namedMethods } from '../express/route-table';
import { isRest, type State } from '../state/state';
import { shorten } from '../support/values';
import { isAtRoot } from './command-path';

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
export function unroutedError(req: Request, state: State): ApiError {
  if (isRest(state) && !state.cli) return restError(req);
  if (isAtRoot(req)) return errors.MissingArguments('No command was given');
  return errors.UnknownCommand(
    `No such command: ${state.cli ? '' : `${req.method} `}${shorten(req.path, 100)}`,
  );
}
