import type { NextFunction, Request, Response } from 'express';
import { errors } from '../errors/catalogue';
import type { Mode } from '../request/envelope-of';
import { described } from '../state/description';
import { stateOf } from '../state/state';
import type { Middleware } from '../support/middleware';
import { checkValue, oneOf } from '../support/options';

/**
 * Keeps a route to HTTP or to the command line. A call in the other mode gets `WrongMode` (403).
 *
 * @example
 * router.all('/rebuild', requireMode('cli'), rebuild);
 */
export function requireMode(mode: Mode): Middleware {
  checkValue('requireMode', 'the mode', mode, oneOf('http', 'cli'));
  const text = `This command runs only ${mode === 'cli' ? 'on the command line' : 'over HTTP'}`;

  function requireMode(_req: Request, res: Response, next: NextFunction): void {
    const actual: Mode = stateOf(res).cli ? 'cli' : 'http';
    next(actual === mode ? undefined : errors.WrongMode(text));
  }
  return described(requireMode, { name: 'requireMode', mode });
}
