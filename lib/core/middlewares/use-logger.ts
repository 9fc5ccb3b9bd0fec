// Puts the `logger` option of a preset or of `writeErrors` in force.

import type { NextFunction, Request, Response } from 'express';
import { checkOrder } from '../express/order';
import { requestLog, type LoggerSource } from '../log/logger';
import type { ErrorMiddleware } from '../state/middleware';
import { stateOf } from '../state/state';

/** Sends the server errors and hints of the request's scope to the app's logger from here on. */
export function useLogger(logger: LoggerSource, req: Request, res: Response): void {
  const log = requestLog(logger, req);
  stateOf(res).scope.log = log;
  // The order is checked once for an app, so this comes before any middleware that would tell the console.
  checkOrder(req.app, log);
}

/** An error writer that first puts the logger in force. */
export function withLogger(write: ErrorMiddleware, logger: LoggerSource): ErrorMiddleware {
  return function writeErrors(error: unknown, req: Request, res: Response, next: NextFunction): void {
    useLogger(logger, req, res);
    write(error, req, res, next);
  };
}
