import { STATUS_CODES } from 'node:http';
import { isRecord } from '../support/values';
import {
  anErrorStatus,
  RaisedError,
  type ErrorDefinition,
  type ErrorHeaders,
  type ErrorKind,
} from './base-error';
import { BUILT_IN, errors, makeCatalogue, type ApiError, type ErrorFactory } from './catalogue';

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

const rejections = new Map<number, ErrorFactory>();

/** `InvalidRequest` with the status's own phrase, since a request that gets a 402 or a 423 is not malformed. */
function rejectionWith(status: number): ErrorFactory {
  let factory = rejections.get(status);
  if (!factory) {
    const text = STATUS_CODES[status] ?? 'The request was rejected';
    const InvalidRequest = { ...BUILT_IN.InvalidRequest, status, text };
    factory = makeCatalogue({ InvalidRequest }, RaisedError).InvalidRequest;
    rejections.set(status, factory);
  }
  return factory;
}

/** The error for one that has nothing but a status. */
export function errorForStatus(status: number): ErrorFactory {
  const name = BY_STATUS[status];
  if (name) return errors[name];
  return status < 500 ? rejectionWith(status) : errors.Unknown;
}

export function kindForStatus(status: number): ErrorKind {
  if (status >= 500 || status === 408 || status === 429) return 'fault';
  if (status === 401 || status === 403) return 'authentication';
  return [400, 413, 415, 422].includes(status) ? 'validation' : 'state';
}

/** A definition whose `code` and `kind` may be left to follow from its status. */
export type ShortDefinition = Omit<ErrorDefinition, 'code' | 'kind'> & Partial<ErrorDefinition>;

export function completed(definition: ShortDefinition): ErrorDefinition {
  const { status, code = errorForStatus(status).code, kind = kindForStatus(status) } = definition;
  return { ...definition, code, kind };
}

/** The errors that are named after an HTTP status, where no built-in error means just that. */
export const NAMED_BY_STATUS = {
  BadRequest: { status: 400, text: 'The request is not valid' },
  Conflict: { status: 409, text: 'The request conflicts with the current state' },
  Gone: { status: 410, text: 'The resource is gone' },
  UnprocessableEntity: { status: 422, text: 'The request cannot be processed' },
  TooManyRequests: { status: 429, text: 'Too many requests', temporary: true },
};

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
