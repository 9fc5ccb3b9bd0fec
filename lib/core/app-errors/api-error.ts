import {
  anErrorStatus,
  BaseError,
  isApiError,
  RaisedError,
  type ApiErrorOptions,
  type NamedDefinition,
} from '../errors/base-error';
import { distinctIssues } from '../errors/issues';
import { isIssue, toFieldIssues } from '../library-errors/issues/issue-readers';
import * as is from '../support/checks';
import { checkOptions, checkValue } from '../support/options';

const optionChecks: is.Checks<ApiErrorOptions> = {
  cause: is.anything,
  details: is.anything,
  issues: is.listOf(isIssue, "an array of { path: [...], rule, message }, or a schema's issues"),
  headers: is.object,
  status: anErrorStatus,
  temporary: is.boolean,
};

/** Converts a schema library's issues to ours. */
function withFieldIssues(options: ApiErrorOptions | undefined): ApiErrorOptions | undefined {
  if (!options?.issues) return options;
  return { ...options, issues: distinctIssues(toFieldIssues(options.issues)) };
}

/**
 * An error with a result code. Make one with `errors` or `defineErrors`, and throw it.
 *
 * @example
 * if (error instanceof ApiError && error.code === errors.ResourceNotFound.code) return null;
 */
export class ApiError extends BaseError {
  constructor(definition: NamedDefinition, text: string = definition.text, options?: ApiErrorOptions) {
    checkValue(definition.name, 'the text', text, is.string);
    if (options !== undefined) checkOptions(definition.name, options, optionChecks);
    super(definition, text, withFieldIssues(options));
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === ApiError ? isApiError(value) : inheritsFrom(this, value);
  }
}

// A method that an app adds to `ApiError.prototype` is then on the errors that the library raises too.
Object.setPrototypeOf(RaisedError.prototype, ApiError.prototype);
RaisedError.prototype.constructor = ApiError;

/** What `value instanceof parent` would say if `parent` had no `Symbol.hasInstance` of its own. */
export function inheritsFrom(parent: object, value: unknown): boolean {
  return Function.prototype[Symbol.hasInstance].call(parent, value);
}
