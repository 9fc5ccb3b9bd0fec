// The options by which an app has a say in its errors.

import type { Request } from 'express';
import { isApiError } from '../errors/base-error';
import { KNOWN_ERRORS, type KnownErrors } from '../library-errors/recognise';
import * as is from '../support/checks';
import { ignoreRejection, isRecord, isThenable, safeGet, typeName } from '../support/values';

/** What `onError` learns about an error, before any of it is hidden. */
export interface ErrorReport {
  readonly code: number;
  /** The error's real status, even where 200 is sent. */
  readonly status: number;
  /** The id that the client gets in `X-Request-Id`. */
  readonly requestId: string;
  readonly req: Request;
  /** A copy of the error with no properties that could hold credentials. It is made when it is first read. */
  readonly safeError: Error;
}

type OnError = (error: unknown, report: ErrorReport) => unknown;

type ErrorClass = abstract new (...args: never[]) => unknown;

export interface ErrorHooks {
  /** Turns the app's own error classes into an `ApiError`. Return `undefined` to leave an error as it is. */
  mapError?: (error: unknown) => Error | undefined;
  /** Gets every error as it was thrown, and replaces the default, which logs server errors to the `logger` or the console. */
  onError?: OnError;
  /** The app's error classes, or a test, whose messages are sent when their status is 4xx. Default: none. */
  expose?: readonly ErrorClass[] | ErrorClass | ((error: unknown) => boolean);
  /** The families of other libraries' errors to take for the caller's mistake. Default: none, and all under `restApi`. */
  knownErrors?: readonly KnownErrors[];
}

const isClass = (value: unknown): value is ErrorClass =>
  typeof value === 'function' && typeof safeGet(value.prototype, 'message') === 'string';

export const hookChecks: is.Checks<ErrorHooks> = {
  mapError: is.func,
  onError: is.func,
  expose: {
    expected: 'an array of error classes, or a function that tests an error',
    test: (value) =>
      is.func.test(value) ||
      (Array.isArray(value) && value.every((item) => isRecord(safeGet(item, 'prototype')))),
  },
  knownErrors: is.someOf(Object.keys(KNOWN_ERRORS)),
};

/** Whether the `expose` option covers an error. */
export function isExposed(error: unknown, expose: ErrorHooks['expose'] = []): boolean {
  if (typeof expose !== 'function' || isClass(expose)) {
    return [expose].flat().some((errorClass) => error instanceof errorClass);
  }
  const verdict: unknown = expose(error);
  ignoreRejection(verdict);
  return verdict === true;
}

/** A thrown value after `mapError`, which gets all but this library's own errors. It throws if that hook is misused. */
export function mappedError(thrown: unknown, { mapError }: ErrorHooks): unknown {
  if (!mapError || isApiError(thrown)) return thrown;
  const mapped: unknown = mapError(thrown);
  if (!mapped) return thrown;
  if (typeof mapped === 'object' && !isThenable(mapped)) return mapped;

  ignoreRejection(mapped);
  const got = isThenable(mapped) ? 'a promise' : typeName(mapped);
  throw new TypeError(`writeErrors: mapError must return an error or undefined, got ${got}`);
}
