import type { NextFunction, Request, Response } from 'express';
import type { Middleware } from '../express/middleware';
import { commandPath } from '../request/command-path';
import { fieldsOf } from '../request/envelope-of';
import { stateOf } from '../state/state';
import { checkOptions } from '../support/options';
import { isAtRoot } from './unknown-command';

/**
 * Makes `path` the request's path below the mount. At a mount's root Express adds a slash to `req.url`, and
 * takes one away again when it puts the mount's prefix back, in a way that differs between its versions.
 * So the joint between that prefix and `path` is mended whenever Express writes the URL.
 */
function moveTo(req: Request, path: string): void {
  const { baseUrl } = req;
  const [, origin = '', query = ''] = /^(\w+:\/\/[^/?]*)?[^?]*(\?.*)?$/s.exec(req.url) ?? [];
  const rest = path + query;
  let url = `${origin}/${rest}`;
  Object.defineProperty(req, 'url', {
    configurable: true,
    enumerable: true,
    get: () => url,
    set(value: string) {
      const prefix = value.slice(origin.length, -rest.length).replace(/\/\/?$/, '');
      const isRestored = value.endsWith(rest) && baseUrl.endsWith(prefix);
      url = isRestored ? `${origin}${prefix}/${rest}` : value;
    },
  });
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

  return function dispatchCommand(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    const { command } = fieldsOf(req, state);
    // runCli has put the command in the path already.
    if (command && !state.dispatched && !state.cli && isAtRoot(req)) {
      const path = commandPath(command);
      state.mount ??= req.baseUrl;
      state.dispatched = true;
      if (path) moveTo(req, path);
    }
    next();
  };
}
