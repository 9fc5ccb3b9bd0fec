import { BUILT_IN } from '../errors/catalogue';
import { NAMED_BY_STATUS } from '../errors/status';
import { mapValues } from '../support/values';
import { publicCatalogue } from './public-catalogue';

const builtIn = publicCatalogue(BUILT_IN);

const byStatus = {
  ...publicCatalogue(NAMED_BY_STATUS),
  Unauthorized: builtIn.MissingAuth,
  Forbidden: builtIn.Denied,
  NotFound: builtIn.ResourceNotFound,
};

/** A descriptor with nothing but a value makes a property that is not enumerable. */
const unlisted = mapValues(byStatus, (value) => ({ value }));

/**
 * The built-in errors. `Object.values(errors)` lists one for each result code, without those named after a status.
 *
 * @example
 * throw errors.NotFound('No page named Home', { cause });
 */
export const errors = Object.freeze(Object.defineProperties(builtIn, unlisted)) as typeof builtIn &
  Readonly<typeof byStatus>;
