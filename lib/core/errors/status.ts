import { isRecord } from '../support/values';
import { anErrorStatus, type ErrorHeaders } from './base-error';
import { errors, type ApiError, type ErrorFactory } from './catalogue';

const BY_STATUS: Readonly<Record<number, keyof typeof errors>> = {
  400: 'InvalidArguments',
  401: 'MissingAuth',
  403: 'Denied',
  404: 'ResourceNotFound',
  408: 'Timeout',
  409: 'ResourceAlreadyExists',
  410: 'ResourceNotFound',
  422: 'InvalidArguments',
  429: 'Overload',
  501: 'NotImplemented',
  503: 'Overload',
  504: 'Timeout',
};

export function errorForStatus(status: number): ErrorFactory {
  return errors[BY_STATUS[status] ?? (status < 500 ? 'InvalidRequest' : 'Unknown')];
}

/** A thrown object. Reading any member of it may throw. */
export type Thrown = Readonly<Record<string, unknown>>;

export function nonEmpty(message: unknown): string | undefined {
  return typeof message === 'string' && message !== '' ? message : undefined;
}

export function tooLargeText(limit: number): string {
  return `The body is too large; the limit is ${limit} bytes`;
}

/** The HTTP status that an error carries, if it is one of an error. */
export function statusOf({ status, statusCode }: Thrown): number | undefined {
  return [status, statusCode].find(anErrorStatus.test) as number | undefined;
}

const exposing = new WeakSet<ApiError>();

/** The thrown error whose own message this 4xx error carries. */
export function exposedCause(error: ApiError): unknown {
  return exposing.has(error) ? error.cause : undefined;
}

/** The error for a status. Without a message it has the stock text. */
export function withStatus(status: number, message: unknown, headers: unknown, cause: unknown): ApiError {
  const error = errorForStatus(status)(nonEmpty(message), {
    status,
    headers: isRecord(headers) ? ({ ...headers } as ErrorHeaders) : undefined,
    cause,
  });
  if (typeof message === 'string' && status < 500) exposing.add(error);
  return error;
}

const SUSPECT = Symbol('suspect');

/** Marks an error that the client gets as a 4xx, but that may be a bug, so that the default log has it. */
export function markSuspect(error: ApiError): ApiError {
  return Object.defineProperty(error, SUSPECT, { value: true });
}

export function belongsInLog(error: ApiError): boolean {
  return error.status >= 500 || SUSPECT in error;
}
