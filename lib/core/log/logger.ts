// The `logger` option, which sends server errors and hints to the app's own logger in place of the console.

import type { Request } from 'express';
import * as is from '../support/checks';
import { ignoreRejection, isThenable, safeGet } from '../support/values';
import { logServerError, type RequestLog } from './log';
import { safeCopy } from './safe-copy';

/** What pino, winston and `console` have in common. */
interface Logger {
  /** Gets a copy of a server error that holds no credentials, with the id that the client has in `X-Request-Id`. */
  error(error: Error & { requestId?: string }): unknown;
  /** Gets a hint for the app's developer. */
  warn(message: string): unknown;
}

export type LoggerSource = Logger | ((req: Request) => Logger | undefined);

export interface LoggerOptions {
  /** Where server errors and hints go: a logger, or a function that gives the request's. Default: the console. */
  logger?: LoggerSource;
}

function isLogger(value: unknown): value is Logger {
  return is.func.test(safeGet(value, 'error')) && is.func.test(safeGet(value, 'warn'));
}

export const loggerChecks: is.Checks<LoggerOptions> = {
  logger: {
    expected: 'an object with the methods error and warn, or a function of the request that gives one',
    test: (value) => isLogger(value) || is.func.test(value),
  },
};

/** The log of one request. An entry goes to the console if the logger is missing, throws or rejects. */
export function requestLog(source: LoggerSource, req: Request): RequestLog {
  function write(toLogger: (logger: Logger) => unknown, toConsole: () => void): void {
    try {
      // The function is asked only now, since a middleware below the preset may be what sets `req.log`.
      const logger = isLogger(source) ? source : source(req);
      ignoreRejection(logger);
      if (!isLogger(logger)) return toConsole();
      const outcome = toLogger(logger);
      if (isThenable(outcome)) outcome.then(undefined, toConsole);
    } catch {
      toConsole();
    }
  }

  return {
    error(heading, thrown, tokens, requestId) {
      write(
        (logger) => logger.error(Object.assign(safeCopy(thrown, tokens), { requestId })),
        () => logServerError(heading, thrown, tokens),
      );
    },
    warn(message) {
      write(
        (logger) => logger.warn(message),
        () => console.warn(message),
      );
    },
  };
}
