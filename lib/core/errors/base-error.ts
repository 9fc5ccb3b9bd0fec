import type { StandardSchemaV1 } from '@standard-schema/spec';
import * as is from '../support/checks';
import { safeGet } from '../support/values';
import { countIssues, limitIssues, summarise, type FieldIssue } from './issues';

/** Whose problem an error is: the server's, the caller's credentials, the input, or the state of a resource. */
export type ErrorKind = 'fault' | 'authentication' | 'validation' | 'state';

/** What a result code means, for good. */
export interface ErrorDefinition {
  /** 1000 to 9999. A multiple of 100 is a category, which stands in for the codes in it under paranoia. */
  readonly code: number;
  readonly kind: ErrorKind;
  /** The HTTP status, 400 to 599, where real statuses are sent. */
  readonly status: number;
  /** The text of an error that is thrown without one. */
  readonly text: string;
  /** Whether the same request may succeed later. Default: false. */
  readonly temporary?: boolean;
}

export interface NamedDefinition extends ErrorDefinition {
  readonly name: string;
}

/** The key under which a definition keeps the categories of its catalogue, since there is no global registry. */
export const CATEGORIES = Symbol.for('express-envelope.categories');

export type ErrorHeaders = Readonly<Record<string, string | number | readonly string[]>>;

export interface ApiErrorOptions {
  /** What went wrong underneath. It is logged and never sent. */
  cause?: unknown;
  /** Data for the client. Dropped from paranoia 1. */
  details?: unknown;
  /** What is wrong with which fields, in our form or as a schema library lists it. The first 100 are kept. */
  issues?: readonly (FieldIssue | StandardSchemaV1.Issue)[];
  /** Response headers, such as `Retry-After`. */
  headers?: ErrorHeaders;
  /** Default: the definition's. */
  status?: number;
  /** Default: the definition's. */
  temporary?: boolean;
}

export const anErrorStatus = is.integer(400, 599);

/** The key under which an error keeps its definition. It is registered, so that other copies of this package know it. */
const BRAND = Symbol.for('express-envelope.error');

/** Only a server error needs a stack. Leaving it out of the others speeds up the "thrown 404" load. */
function needsStack(definition: ErrorDefinition, status: number): boolean {
  return status >= 500 || definition.kind === 'fault';
}

/** An error with a result code. `ApiError` adds checks, and takes a schema library's issues. */
export class BaseError extends Error {
  declare readonly code: number;
  declare readonly kind: ErrorKind;
  declare readonly status: number;
  /** The same as `status`, as `http-errors` has it. */
  declare readonly statusCode: number;
  /** Whether `text` may be shown, as `http-errors` has it. */
  declare expose: boolean;
  /** The text for the client. `message` is this and a summary of the issues. */
  declare readonly text: string;
  declare readonly temporary: boolean;
  declare readonly headers: ErrorHeaders | undefined;
  declare readonly issues: readonly FieldIssue[];
  /** How many issues there were beyond those in `issues`. */
  declare readonly omittedIssues: number;
  declare readonly details: unknown;

  constructor(definition: NamedDefinition, text: string = definition.text, options?: ApiErrorOptions) {
    const status = options?.status ?? definition.status;
    const allIssues = (options?.issues ?? []) as readonly FieldIssue[];
    const issues = limitIssues(allIssues);
    const omittedIssues = countIssues(allIssues) - issues.length;
    const message = summarise(text, issues, omittedIssues);
    const errorOptions = options?.cause === undefined ? undefined : { cause: options.cause };

    const { stackTraceLimit } = Error;
    // Unlike an assignment, `Reflect.set` does not throw where `Error` is frozen.
    if (!needsStack(definition, status)) Reflect.set(Error, 'stackTraceLimit', 0);
    super(message, errorOptions);
    if (Error.stackTraceLimit !== stackTraceLimit) Error.stackTraceLimit = stackTraceLimit;

    this.name = definition.name;
    this.code = definition.code;
    this.kind = definition.kind;
    this.status = status;
    this.statusCode = status;
    this.expose = true;
    this.text = text;
    this.temporary = options?.temporary ?? definition.temporary ?? false;
    this.headers = options?.headers;
    this.issues = issues;
    this.omittedIssues = omittedIssues;
    this.details = options?.details;
    (this as Record<symbol, unknown>)[BRAND] = definition;
  }
}

/**
 * An error that the library raises. It skips the constructor of `ApiError`, which would bring every schema library's
 * issue reader into a bundle. Where an app has `ApiError`, that class makes itself the parent of this one's instances.
 */
export class RaisedError extends BaseError {
  // Loggers show an error's class, and to an app these errors are of the public one.
  static override readonly name: string = 'ApiError';
}

/** An instance of the public class of that name, which adds no property to `BaseError`. */
export type ApiError = BaseError;

export function isApiError(value: unknown): value is ApiError {
  return typeof safeGet(safeGet(value, BRAND), 'code') === 'number';
}

export function definitionOf(error: ApiError): NamedDefinition {
  return safeGet(error, BRAND) as NamedDefinition;
}
