import type { StandardSchemaV1 } from '@standard-schema/spec';
import { errors } from '../../errors/catalogue';
import { runSchema } from '../../schemas/adapters';
import { andThen, dottedPath } from '../../support/values';

/** The output of the `returns` schema for a handler's result. A mismatch throws, naming the paths and no value. */
export function checkResult(returns: StandardSchemaV1, result: unknown): unknown {
  return andThen(runSchema(returns, result), ({ value, issues }) => {
    if (!issues) return value;
    const places = issues
      .slice(0, 10)
      .map(({ path, rule }) => `${dottedPath(path) || 'the whole result'} (${rule})`);
    throw errors.Unknown({
      cause: new Error(`respond: the result does not fit the returns schema at ${places.join(', ')}`),
    });
  });
}
