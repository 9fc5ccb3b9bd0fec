import type { Request } from 'express';
import { definitionOf, type ErrorKind } from '../errors/base-error';
import { errors, type ApiError } from '../errors/catalogue';
import type { FieldIssue } from '../errors/issues';
import { exposedCause } from '../errors/status';
import type { JsonSchema } from './json-schema';

/** A remark that does not fail the request. */
export interface Warning {
  readonly code: number;
  readonly text: string;
}

/** What a handler gave to `reply` and `annotate`. */
export interface Success {
  readonly payload: unknown;
  readonly resultText: string | undefined;
  readonly payloadVersion: number | undefined;
  readonly meta?: Readonly<Record<string, unknown>>;
}

/** An error as the client may see it: masked and dumbed down already, so a format can show all of it. */
export interface Failure {
  readonly code: number;
  readonly name: string;
  readonly kind: ErrorKind;
  /** The real HTTP status, even where 200 is sent. */
  readonly status: number;
  /** The message that all errors of this name share. */
  readonly title: string;
  readonly text: string;
  readonly temporary: boolean;
  readonly issues: readonly FieldIssue[];
  /** How many issues there were beyond those in `issues`. */
  readonly omittedIssues: number;
  readonly details: unknown;
  /** The id in the `X-Request-Id` header and in the log. */
  readonly requestId: string;
  /** The app's own 4xx error, if its message is the `text`. It is not enumerable, so it is never sent by accident. */
  readonly exposed?: unknown;
}

/** What a format may say about the request. */
export interface FormatContext {
  /** The status of a success as the handler set it, or an error's real one. */
  readonly status: number;
  readonly command: string;
  /** The envelope's `requestId`. Put it in the body as it is: it may be a token that is written digit for digit. */
  readonly clientRequestId: unknown;
  /** Whole seconds since 1970. */
  readonly timestamp: number;
  readonly procTimeMs: number;
  readonly warnings: readonly Warning[] | undefined;
  /** What the `debug` option returned. */
  readonly debug: unknown;
  /** The request. It is not enumerable, so it is never sent by accident. An example for `openApi` has none. */
  readonly req?: Request;
}

export type HttpStatusMode = 'always-200' | 'real';

/** A wire format: two pure functions that return the body as a JSON value. */
export interface Format {
  /** Returning `undefined` sends no body, and 204 in place of 200. */
  success(success: Success, context: FormatContext): unknown;
  error(failure: Failure, context: FormatContext): unknown;
  /** The default of the `httpStatus` option. Default: `'real'`. */
  readonly httpStatus?: HttpStatusMode;
  /** The media type of an error. Default: `'application/json'`. */
  readonly errorType?: string;
  /** The status of a 4xx error that has field issues. Default: the error's own. */
  readonly issueStatus?: number;
  /** The status of every validation error that would have 400, except a malformed request. Default: its own. */
  readonly validationStatus?: number;
  /** Whether input that is not a JSON object is rejected as a malformed request. Default: false. */
  readonly needsObject?: boolean;
  /**
   * Whether every body carries the timestamp and the warnings. Otherwise a success gets Express's ETag, and
   * warnings go in a header. Default: false.
   */
  readonly enveloped?: boolean;
  /** Describes its bodies, for `openApi`. Default: any JSON value. */
  readonly schemas?: {
    /** The body around a payload with this schema. `isCertain` is false if there may be no payload. */
    success(payload: JsonSchema, isCertain: boolean): JsonSchema;
    readonly error: JsonSchema;
  };
}

/** The status that a format gives an error. */
export function statusIn(format: Format, { code, kind, status, issues }: ApiError): number {
  const isClientErrorWithIssues = issues.length > 0 && status < 500;
  if (isClientErrorWithIssues && format.issueStatus) return format.issueStatus;

  if (kind !== 'validation' || status !== 400) return status;
  const isMalformedRequest = code === errors.InvalidRequest.code;
  return isMalformedRequest ? status : (format.validationStatus ?? status);
}

const definedNames = new WeakMap<Failure, string>();

/** The name in an error's definition. It differs from `name` where a subclass has set its own. */
export function definedNameOf(failure: Failure): string {
  return definedNames.get(failure) ?? failure.name;
}

/** An error as a format gets it. The status comes from `original`, the error before paranoia dropped its issues. */
export function failureOf(error: ApiError, format: Format, requestId: string, original = error): Failure {
  const { code, name, kind, text, temporary, issues, omittedIssues, details } = error;
  const { name: definedName, text: title } = definitionOf(error);
  const status = statusIn(format, original);
  const failure = {
    code,
    name,
    kind,
    status,
    title,
    text,
    temporary,
    issues,
    omittedIssues,
    details,
    requestId,
  };
  if (name !== definedName) definedNames.set(failure, definedName);
  const exposed = exposedCause(error);
  return exposed ? Object.defineProperty(failure, 'exposed', { value: exposed }) : failure;
}

/** A context for a body that belongs to no request. */
export function blankContext(status: number, timestamp = 0): FormatContext {
  return {
    status,
    command: '',
    timestamp,
    procTimeMs: 0,
    clientRequestId: undefined,
    warnings: undefined,
    debug: undefined,
  };
}
