import { errors } from '../../core/errors/catalogue';
import { challengeFor } from '../../core/request/token';
import type { TokenWays } from '../../core/state/input';
import type { State } from '../../core/state/state';

/** The strategies of one `authenticate`, which also tell it from another on the same request. */
type Strategies = readonly TokenWays[] | undefined;

const badTokenErrors = new WeakMap<State, Map<Strategies, unknown>>();

/** Keeps the error for which an `authenticate` has left the caller a guest. */
export function keepForGuest(error: unknown, state: State, strategies: Strategies): void {
  const kept = badTokenErrors.get(state) ?? new Map<Strategies, unknown>();
  badTokenErrors.set(state, kept.set(strategies, error));
}

/**
 * The error for a guest: that of their bad token, or else `MissingAuth`. The latter carries its challenge, for an app
 * whose own error handler writes it. By default the last `authenticate` that ran counts.
 */
export function errorForGuest(state: State, strategies: Strategies = state.input.tokenWays): unknown {
  const badTokenError = badTokenErrors.get(state)?.get(strategies);
  return badTokenError ?? errors.MissingAuth({ headers: { 'WWW-Authenticate': challengeFor(state) } });
}
