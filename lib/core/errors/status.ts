import { STATUS_CODES } from 'node:http';
import { isRecord } from '../support/values';
import {
  anErrorStatus,
  RaisedError,
  type ErrorDefinition,
  type ErrorHeaders,
  type ErrorKind,
} from './base-error';
import { BUILT_IN, errors, makeCatalogue, type ApiError, type Factory } from './catalogue';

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

const rejections = new Map<number, Factory>();

/** `InvalidRequest` with the status's own phrase, since a request that gets a 402 or a 423 is not malformed. */
function rejectionWith(status: number): Factory {
  const known = rejections.get(status);
  if (known) return known;

  const text = STATUS_CODES[status] ?? 'The request was rejected';
  const definition = { ...BUILT_IN.InvalidRequest, status, text };
  const factory = makeCatalogue({ InvalidRequest: definition }, RaisedError).InvalidRequest;
  rejections.set(status, factory);
  return factory;
}

/** The built-in error that stands for an HTTP status. */
export function errorForStatus(status: number): Factory {
  const name = BY_STATUS[status];
  if (name) return errors[name];
  return status < 500 ? rejectionWith(status) : errors.Unknown;
}

/** A timeout and a rate limit say nothing against the request, so they count with the server errors. */
const SERVER_SIDE_4XX = [408, 429];
const VALIDATION_STATUSES = [400, 413, 415, 422];

export function kindForStatus(status: number): ErrorKind {
  if (status >= 500 || SERVER_SIDE_4XX.includes(status)) return 'fault';
  if (status === 401 || status === 403) return 'authentication';
  return VALIDATION_STATUSES.includes(status) ? 'validation' : 'state';
}

/** A definition whose `code` and `kind` may be left to follow from its status. */
export type ShortDefinition = Omit<ErrorDefinition, 'code' | 'kind'> & Partial<ErrorDefinition>;

/** Fills in the `code` and the `kind` that a definition has left out. */
export function completeDefinition(definition: ShortDefinition): ErrorDefinition {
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

/** A thrown object. Reading any property of it may throw. */
export type Thrown = Readonly<Record<string, unknown>>;

export function nonEmpty(message: unknown): string | undefined {
  return typeof message === 'string' && message !== '' ? message : undefined;
}

export function tooLargeMessage(limit: number): string {
  return `The body is too large; the limit is ${limit} bytes`;
}

/** The HTTP status that an error carries, if it is from 400 to 599. */
export function statusOf({ status, statusCode }: Thrown): number | undefined {
  if (anErrorStatus.test(status)) return status as number;
  return anErrorStatus.test(statusCode) ? (statusCode as number) : undefined;
}

const errorsWithCauseMessage = new WeakSet<ApiError>();

/** If a 4xx error shows the client the message of the error that was thrown, this gives that thrown error. */
export function exposedCause(error: ApiError): unknown {
  return errorsWithCauseMessage.has(error) ? error.cause : undefined;
}

/** Makes the error for a status. Unless `message` is a non-empty string, the error has its default message. */
export function withStatus(status: number, message: unknown, headers: unknown, cause: unknown): ApiError {
  const error = errorForStatus(status)(nonEmpty(message), {
    status,
    headers: isRecord(headers) ? ({ ...headers } as ErrorHeaders) : undefined,
    cause,
  });
  if (typeof message === 'string' && status < 500) errorsWithCauseMessage.add(error);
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
