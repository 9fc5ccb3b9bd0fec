import type { ApiError } from '../api-error';

/** A thrown object. Reading any member of it may throw. */
export type Thrown = Readonly<Record<string, unknown>>;

/** Knows one library's errors by their shape. It gives what the client may see, or nothing for any other error. */
export type Recogniser = (error: Thrown) => ApiError | undefined;

export function recognise(recognisers: readonly Recogniser[], error: Thrown): ApiError | undefined {
  for (const recogniser of recognisers) {
    const found = recogniser(error);
    if (found) return found;
  }
  return undefined;
}

const plainOnes = new WeakSet<ApiError>();

/** Marks a guess that is plainly the caller's mistake, so that the log need not speak of it. */
export function plainly(error: ApiError): ApiError {
  plainOnes.add(error);
  return error;
}

export const isPlain = (error: ApiError): boolean => plainOnes.has(error);
