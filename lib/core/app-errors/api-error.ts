import { isIssue, toFieldIssues } from '../../extensions/schemas/issue-readers';
import * as is from '../support/checks';
import { checkOptions, checkValue } from '../support/options';
import { mapValues } from '../support/values';
import {
  anErrorStatus,
  BaseError,
  definitionOf,
  isApiError,
  RaisedError,
  type ApiErrorOptions,
  type ErrorDefinition,
  type NamedDefinition,
} from '../errors/base-error';
import { BUILT_IN, makeCatalogue, type Catalogue, type ErrorFactory } from '../errors/catalogue';
import { completed, NAMED_BY_STATUS, type ShortDefinition } from '../errors/status';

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
    return this === ApiError ? isApiError(value) : inheritsFrom(this, value);
  }
}

// A method that an app adds to `ApiError.prototype` is then on the errors that the library raises too.
Object.setPrototypeOf(RaisedError.prototype, ApiError.prototype);
RaisedError.prototype.constructor = ApiError;

/** What `instanceof` says by default. */
function inheritsFrom(parent: object, value: unknown): boolean {
  return Function.prototype[Symbol.hasInstance].call(parent, value);
}

/** It goes by the definition, since a subclass may give its errors another name. */
function isMadeBy(factory: ErrorFactory, value: unknown): boolean {
  if (!isApiError(value)) return false;
  const { name, code } = definitionOf(value);
  return name === factory.name && code === factory.code;
}

/** A catalogue of frozen factories, which `instanceof` takes as it does the classes of http-errors. */
function publicCatalogue<Name extends string>(definitions: Record<Name, ShortDefinition>): Catalogue<Name> {
  const catalogue = makeCatalogue(mapValues(definitions, completed), ApiError);
  for (const factory of Object.values(catalogue)) {
    // A subclass inherits this function, and is then `this`.
    function hasInstance(this: object, value: unknown): boolean {
      return this === factory ? isMadeBy(factory, value) : inheritsFrom(this, value);
    }
    Object.freeze(Object.defineProperty(factory, Symbol.hasInstance, { value: hasInstance }));
  }
  return catalogue;
}

const builtIn = publicCatalogue(BUILT_IN);

const byStatus = {
  ...publicCatalogue(NAMED_BY_STATUS),
  Unauthorized: builtIn.MissingAuth,
  Forbidden: builtIn.Denied,
  NotFound: builtIn.ResourceNotFound,
};

/**
 * The built-in errors. `Object.values(errors)` lists one for each result code, without those named after a status.
 *
 * @example
 * throw errors.NotFound('No page named Home', { cause });
 */
export const errors = Object.freeze(
  Object.defineProperties(
    builtIn,
    mapValues(byStatus, (value) => ({ value })),
  ),
) as typeof builtIn & Readonly<typeof byStatus>;

const checks: is.Checks<ErrorDefinition> = {
  code: is.integer(1000, 9999),
  kind: is.oneOf('fault', 'authentication', 'validation', 'state'),
  status: anErrorStatus,
  text: is.name,
  temporary: is.boolean,
};

/**
 * Makes a catalogue of the app's own errors, used like `errors`. A `code` or `kind` that is left out follows from the status.
 *
 * @example
 * const shopErrors = defineErrors({ OutOfStock: { status: 409, text: 'Sold out' } });
 */
export function defineErrors<Name extends string>(
  definitions: Record<Name, ShortDefinition>,
): Catalogue<Name> {
  checkValue('defineErrors', 'the definitions', definitions, is.plainObject);
  const owners = new Map(Object.values(errors).map(({ code, name }) => [code, `the built-in ${name}`]));
  owners.set(1104, "a reserved entry of Fossil's table");

  for (const [name, definition] of Object.entries<ShortDefinition>(definitions)) {
    checkOptions(`defineErrors: ${name}`, definition, checks, ['status', 'text']);
    if (definition.code === undefined) continue;
    const owner = owners.get(definition.code);
    if (owner) {
      throw new TypeError(
        `defineErrors: ${name}: code ${definition.code} belongs to ${owner}; leave it out, or pick a free one, such as from 5000 up`,
      );
    }
    owners.set(definition.code, name);
  }
  return Object.freeze(publicCatalogue(definitions));
}
