import { peek } from '../support/values';

/** What a middleware knows of the routes that it is on. The route table is read with it. */
export interface Description {
  /** It answers a request that no route took. */
  readonly endsRouting?: boolean;
}

// Registered, so that another copy of this package reads it too.
const DESCRIPTION = Symbol.for('express-envelope.description');

export function described<Handler extends object>(handler: Handler, description: Description): Handler {
  return Object.assign(handler, { [DESCRIPTION]: description });
}

export function descriptionOf(handler: unknown): Description | undefined {
  return peek(handler, DESCRIPTION) as Description | undefined;
}
