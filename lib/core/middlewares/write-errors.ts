import { loggerChecks, type LoggerOptions } from '../log/logger';
import { errorWriter } from '../response/error-writer';
import { hookChecks, type ErrorHooks } from '../response/hooks';
import { withDescription, type ErrorMiddleware } from '../state/middleware';
import { writerChecks, type WriteEnvelopeOptions } from '../state/settings';
import { checkOptions, pickOptions } from '../support/options';
import { withLogger } from './use-logger';

export interface WriteErrorsOptions extends WriteEnvelopeOptions, ErrorHooks, LoggerOptions {}

/**
 * The final error middleware: it gives any error a result code and writes it.
 * The options it is not given come from `writeEnvelope`.
 *
 * @example
 * app.use('/json', router, writeErrors({ onError: (error, { code }) => logger.error({ error, code }) }));
 */
export function writeErrors(options: WriteErrorsOptions = {}): ErrorMiddleware {
  checkOptions('writeErrors', options, { ...writerChecks, ...hookChecks, ...loggerChecks });
  const own = pickOptions(options, writerChecks);
  const write = errorWriter(own, pickOptions(options, hookChecks));
  const middleware = options.logger ? withLogger(write, options.logger) : write;
  return withDescription(middleware, { name: 'writeErrors', writesErrors: own });
}
