import type { ApiError } from '../errors/catalogue';
import type { Thrown } from '../errors/status';

/** Knows one library's errors by their shape. It gives what the client may see, or nothing for any other error. */
export type Recogniser = (error: Thrown) => ApiError | undefined;

const certainErrors = new WeakSet<ApiError>();

/** Marks a recognised error that can only be the client's mistake. Any other may hide a bug, and is noted in the log. */
export function certain(error: ApiError): ApiError {
  certainErrors.add(error);
  return error;
}

export const isCertain = (error: ApiError): boolean => certainErrors.has(error);
