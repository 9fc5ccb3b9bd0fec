import { isIssue, toFieldIssues } from '../seam';
import * as is from '../support/checks';
import { checkOptions, checkValue } from '../support/options';
import {
  anErrorStatus,
  BaseError,
  isApiError,
  type ApiErrorOptions,
  type ErrorDefinition,
  type NamedDefinition,
} from './base-error';
import { BUILT_IN, makeCatalogue, type Catalogue } from './catalogue';

const optionChecks: is.Checks<ApiErrorOptions> = {
  cause: is.anything,
  details: is.anything,
  issues: is.listOf(isIssue, "an array of { path: [...], rule, message }, or a schema's issues"),
  headers: is.object,
  status: anErrorStatus,
  temporary: is.boolean,
};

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
    super(
      definition,
      text,
      options?.issues ? { ...options, issues: toFieldIssues(options.issues) } : options,
    );
  }

  static override [Symbol.hasInstance](value: unknown): boolean {
    return this === ApiError ? isApiError(value) : Function.prototype[Symbol.hasInstance].call(this, value);
  }
}

/**
 * The built-in result codes. `Object.values(errors)` lists them.
 *
 * @example
 * throw errors.ResourceNotFound('No page named Home', { cause });
 */
export const errors = makeCatalogue(BUILT_IN, ApiError);

const checks: is.Checks<ErrorDefinition> = {
  code: is.integer(1000, 9999),
  kind: is.oneOf('fault', 'authentication', 'validation', 'state'),
  status: anErrorStatus,
  text: is.name,
  temporary: is.boolean,
};

/**
 * Makes a catalogue of the app's own errors, used like `errors`.
 *
 * @example
 * const appErrors = defineErrors({
 *   StageDoesNotExist: { code: 5101, kind: 'state', status: 404, text: 'No such stage' },
 * });
 */
export function defineErrors<Name extends string>(
  definitions: Record<Name, ErrorDefinition>,
): Catalogue<Name> {
  checkValue('defineErrors', 'the definitions', definitions, is.plainObject);
  const owners = new Map(Object.values(errors).map(({ code, name }) => [code, `the built-in ${name}`]));
  owners.set(1104, "a reserved entry of Fossil's table");

  for (const [name, definition] of Object.entries<ErrorDefinition>(definitions)) {
    checkOptions(`defineErrors: ${name}`, definition, checks, ['code', 'kind', 'status', 'text']);
    const owner = owners.get(definition.code);
    if (owner) {
      throw new TypeError(
        `defineErrors: ${name}: code ${definition.code} belongs to ${owner}; pick a free one, such as from 5000 up`,
      );
    }
    owners.set(definition.code, name);
  }
  return makeCatalogue(definitions, ApiError);
}
