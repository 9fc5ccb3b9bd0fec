import type { NextFunction, Request, Response } from 'express';
import { moveTo } from '../express/request-objects';
import { commandPath, isAtRoot } from '../request/command-path';
import { fieldsOf } from '../request/envelope-of';
import { withDescription, type Middleware } from '../state/middleware';
import { stateOf, type State } from '../state/state';
import { checkOptions } from '../support/options';

function needsDispatch(req: Request, state: State): boolean {
  // runCli has put the command in the path already.
  if (state.cli || state.routing.dispatched) return false;
  return isAtRoot(req);
}

/** Rewrites the request's URL, so that the routes below see the command as the path. */
function moveToCommand(command: string, req: Request, state: State): void {
  const path = commandPath(command);
  state.scope.mount ??= req.baseUrl;
  state.routing.dispatched = true;
  if (path) moveTo(req, path);
}

/**
 * At the mount's root, runs the route that the `command` field names. Guards inside the mount see the new path;
 * those placed by path before it, in the app or in a proxy, do not.
 *
 * @example
 * app.use('/json', mergeEnvelope(), dispatchCommand(), router);
 */
export function dispatchCommand(): Middleware;
export function dispatchCommand(options: unknown = {}): Middleware {
  checkOptions('dispatchCommand', options, {});

  function dispatchCommand(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    const { command } = fieldsOf(req, state);
    if (command && needsDispatch(req, state)) moveToCommand(command, req, state);
    next();
  }
  return withDescription(dispatchCommand, { name: 'dispatchCommand' });
}
