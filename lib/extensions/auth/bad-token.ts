// What `onBadToken: 'guest'` does: it keeps the error of a bad token until a route asks for a user.

import type { TokenWays } from '../../core/state/input';
import { classifyError } from '../../core/response/classify';
import type { State } from '../../core/state/state';
import { isThenable } from '../../core/support/values';
import { keepForGuest } from './missing-auth';

/** The error to respond with later. Undefined if `verify` has failed for another reason than a bad token. */
function badTokenError(thrown: unknown): unknown {
  const { error } = classifyError(thrown, { knownErrors: ['tokens'] });
  if (error.status !== 401) return undefined;
  // The app's own 401 stays as it is, for `expose` and `mapError`.
  const isOwn401 = classifyError(thrown).error.status === 401;
  if (isOwn401) return thrown;
  // A token library's error would be a server error where `knownErrors` lacks 'tokens'.
  return Object.defineProperty(error, 'cause', { value: thrown, writable: true, configurable: true });
}

/** Runs `verify`, sync or async. For a bad token it gives no user, and it throws any other error. */
export function userOrGuest(verify: () => unknown, state: State, strategies: readonly TokenWays[]): unknown {
  function becomeGuest(thrown: unknown): false {
    const error = badTokenError(thrown);
    if (!error) throw thrown;
    keepForGuest(error, state, strategies);
    return false;
  }

  try {
    const user = verify();
    return isThenable(user) ? Promise.resolve(user).catch(becomeGuest) : user;
  } catch (thrown) {
    return becomeGuest(thrown);
  }
}
