import { errorWriter } from '../response/error-writer';
import { hookChecks, type ErrorHooks } from '../response/hooks';
import { withDescription, type ErrorMiddleware } from '../state/middleware';
import { writerChecks, type WriteEnvelopeOptions } from '../state/settings';
import { checkOptions, pickOptions } from '../support/options';

export interface WriteErrorsOptions extends WriteEnvelopeOptions, ErrorHooks {}

/**
 * The final error middleware: it gives any error a result code and writes it.
 * The options it is not given come from `writeEnvelope`.
 *
 * @example
 * app.use('/json', router, writeErrors({ onError: (error, { code }) => logger.error({ error, code }) }));
 */
export function writeErrors(options: WriteErrorsOptions = {}): ErrorMiddleware {
  checkOptions('writeErrors', options, { ...writerChecks, ...hookChecks });
  const own = pickOptions(options, writerChecks);
  const write = errorWriter(own, pickOptions(options, hookChecks));
  return withDescription(write, { name: 'writeErrors', writesErrors: own });
}
