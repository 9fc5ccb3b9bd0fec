import type { ApiError } from '../errors/catalogue';
import type { Thrown } from '../errors/status';

/** Knows one library's errors by their shape. It gives what the client may see, or nothing for any other error. */
export type Recogniser = (error: Thrown) => ApiError | undefined;

const certainOnes = new WeakSet<ApiError>();

/** Marks a guess that can only be the caller's mistake, so that the log need not speak of it. */
export function certain(error: ApiError): ApiError {
  certainOnes.add(error);
  return error;
}

export const isCertain = (error: ApiError): boolean => certainOnes.has(error);
