import { errors, type ApiError } from '../../core/errors/catalogue';
import { challengeFor } from '../../core/request/token';
import type { State } from '../../core/state/state';

/** The error for a guest. It carries its challenge, for an app whose own error handler writes it. */
export function missingAuth(state: State): ApiError {
  return errors.MissingAuth({ headers: { 'WWW-Authenticate': challengeFor(state) } });
}
