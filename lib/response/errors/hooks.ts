import type { Request } from 'express';
import { KNOWN_ERRORS, type KnownErrors, type Policy } from '../../errors/foreign/judge';
import { aFunction, someOf, type Checks } from '../../support/options';
import { isRecord, peek } from '../../support/values';

/** What `onError` learns about an error, before any of it is hidden. */
export interface ErrorReport {
  readonly code: number;
  /** The error's real status, even where 200 is sent. */
  readonly status: number;
  /** The id that the client gets in `X-Request-Id`. */
  readonly requestId: string;
  readonly req: Request;
  /** A copy of the error with no members that could hold credentials. It is made when it is first read. */
  readonly safeError: Error;
}

export type OnError = (error: unknown, report: ErrorReport) => unknown;

type ErrorClass = abstract new (...args: never[]) => unknown;

export interface ErrorHooks {
  /** Turns the app's own error classes into an `ApiError`. Return `undefined` to leave an error as it is. */
  mapError?: (error: unknown) => Error | undefined;
  /** Gets every error as it was thrown, and replaces the default, which logs faults to `console.error`. */
  onError?: OnError;
  /** The app's error classes, or a test, whose messages are sent when their status is 4xx. Default: none. */
  expose?: readonly ErrorClass[] | ErrorClass | ((error: unknown) => boolean);
  /** The families of other libraries' errors to take for the caller's mistake. Default: none, and all under `restApi`. */
  knownErrors?: readonly KnownErrors[];
}

/** The hooks of one `writeErrors`, ready for use. */
export interface ErrorHandling extends Policy, Pick<ErrorHooks, 'mapError' | 'onError'> {
  /** The classes whose hidden messages the log has spoken of. */
  readonly hinted: WeakSet<object>;
}

const isClass = (value: unknown): value is ErrorClass =>
  typeof value === 'function' && typeof peek(value.prototype, 'message') === 'string';

export const hookChecks: Checks<ErrorHooks> = {
  mapError: aFunction,
  onError: aFunction,
  expose: {
    expected: 'an array of error classes, or a function that tests an error',
    test: (value) =>
      aFunction.test(value) ||
      (Array.isArray(value) && value.every((item) => isRecord(peek(item, 'prototype')))),
  },
  knownErrors: someOf(Object.keys(KNOWN_ERRORS)),
};

function exposeTest(expose: ErrorHooks['expose']): Policy['exposes'] {
  if (typeof expose === 'function' && !isClass(expose)) return expose;
  const classes = [expose ?? []].flat();
  return (error) => classes.some((one) => error instanceof one);
}

export function errorHandling({ mapError, onError, expose, knownErrors = [] }: ErrorHooks): ErrorHandling {
  const guesses = knownErrors.length > 0 ? knownErrors.flatMap((family) => KNOWN_ERRORS[family]) : undefined;
  return { mapError, onError, exposes: exposeTest(expose), guesses, hinted: new WeakSet() };
}
