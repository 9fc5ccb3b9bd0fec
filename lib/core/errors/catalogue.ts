import { isPlainObject } from '../support/values';
import {
  CATEGORIES,
  RaisedError,
  type ApiError,
  type ApiErrorOptions,
  type BaseError,
  type ErrorDefinition,
  type ErrorKind,
  type NamedDefinition,
} from './base-error';
import { distinctIssues, type FieldIssue } from './issues';

export type { ApiError };

/** Makes errors of one code, and describes that code. */
export interface Factory<Made = ApiError> extends Required<ErrorDefinition> {
  (text?: string, options?: ApiErrorOptions): Made;
  (options: ApiErrorOptions): Made;
  new (text?: string, options?: ApiErrorOptions): Made;
  new (options: ApiErrorOptions): Made;
  readonly name: string;
}

export function isCategory({ code }: ErrorDefinition): boolean {
  return code % 100 === 0;
}

function makeFactory(definition: NamedDefinition, ErrorClass: typeof BaseError): Factory {
  // This is not an arrow function, so that `new` and `extends` work too.
  function factory(textOrOptions?: string | ApiErrorOptions, optionsAfterText?: ApiErrorOptions): ApiError {
    const hasOnlyOptions = isPlainObject(textOrOptions);
    const text = hasOnlyOptions ? undefined : (textOrOptions as string | undefined);
    const options = hasOnlyOptions ? textOrOptions : optionsAfterText;

    const calledClass = new.target as typeof factory | undefined;
    if (!calledClass || calledClass === factory) return new ErrorClass(definition, text, options);
    // The app has extended the factory, so the error has to be an instance of the app's subclass.
    return Reflect.construct(ErrorClass, [definition, text, options], calledClass) as ApiError;
  }
  Object.setPrototypeOf(factory.prototype, ErrorClass.prototype);
  // `Object.assign` would not do, since a function's `name` is read-only.
  return Object.defineProperties(factory, Object.getOwnPropertyDescriptors(definition)) as Factory;
}

/** Makes an error factory for each definition. */
export function makeCatalogue<Name extends string>(
  definitions: Record<Name, ErrorDefinition>,
  ErrorClass: typeof BaseError,
): Readonly<Record<Name, Factory>> {
  const named = Object.entries<ErrorDefinition>(definitions).map(([name, definition]) => ({
    ...definition,
    name,
    temporary: definition.temporary ?? false,
  }));
  const categories = named.filter(isCategory);

  const factories = named.map((entry) => {
    const definition = { ...entry, [CATEGORIES]: categories };
    return [entry.name, makeFactory(definition, ErrorClass)];
  });
  return Object.fromEntries(factories) as Record<Name, Factory>;
}

function row(code: number, kind: ErrorKind, status: number, text: string): ErrorDefinition {
  return { code, kind, status, text };
}

function serverError(code: number, text: string): ErrorDefinition {
  return row(code, 'fault', 500, text);
}

export const BUILT_IN = {
  Generic: serverError(1000, 'The request failed'),
  InvalidRequest: row(1101, 'validation', 400, 'The request is malformed'),
  UnknownCommand: row(1102, 'state', 404, 'No such command'),
  Unknown: serverError(1103, 'An unexpected error occurred'),
  Timeout: { ...row(1105, 'fault', 504, 'The request ran out of time'), temporary: true },
  AssertionFailed: serverError(1106, 'An internal check failed'),
  AllocationFailed: serverError(1107, 'The server ran out of memory'),
  NotImplemented: row(1108, 'fault', 501, 'This is not implemented'),
  Panic: serverError(1109, 'The server met a fatal error'),
  ManifestReadFailed: serverError(1110, 'A manifest could not be read'),
  FileOpenFailed: serverError(1111, 'A file could not be opened'),

  Service: serverError(1900, 'The service could not do this'),
  Overload: { ...row(1901, 'fault', 503, 'The service is too busy'), temporary: true },
  EventFailed: serverError(1902, 'The event failed'),
  MethodNotAllowed: row(1903, 'state', 405, 'The path does not take this method'),

  Authentication: row(2000, 'authentication', 401, 'Access was not granted'),
  MissingAuth: row(2001, 'authentication', 401, 'You need to log in'),
  Denied: row(2002, 'authentication', 403, 'You may not do this'),
  WrongMode: row(2003, 'authentication', 403, 'This command does not run in this mode'),

  LoginFailed: row(2100, 'authentication', 401, 'Login failed'),
  LoginSeedMissing: row(2101, 'authentication', 401, 'An anonymous login needs its seed'),
  LoginNameMissing: row(2102, 'authentication', 401, 'The login has no name'),
  LoginPasswordMissing: row(2103, 'authentication', 401, 'The login has no password'),
  LoginNoMatch: row(2104, 'authentication', 401, 'The name or password is wrong'),

  Usage: row(3000, 'validation', 400, 'The request cannot be served as sent'),
  InvalidArguments: row(3001, 'validation', 400, 'Invalid parameters'),
  MissingArguments: row(3002, 'validation', 400, 'Missing parameters'),
  AmbiguousIdentifier: row(3003, 'validation', 400, 'The identifier matches several resources'),
  UnresolvedIdentifier: row(3004, 'state', 404, 'The identifier matches nothing'),
  ResourceAlreadyExists: row(3005, 'state', 409, 'The resource exists already'),
  ResourceNotFound: row(3006, 'state', 404, 'No such resource'),

  Database: serverError(4000, 'The database failed'),
  StatementPrepareFailed: serverError(4001, 'A statement could not be prepared'),
  StatementBindFailed: serverError(4002, 'A parameter could not be bound'),
  StatementExecuteFailed: serverError(4003, 'A statement could not be run'),
  DatabaseLocked: { ...row(4004, 'fault', 503, 'The database is locked'), temporary: true },
  SchemaOutdated: serverError(4101, 'The database schema needs an upgrade'),
  DatabaseNotFound: serverError(4102, 'The database is missing'),
  DatabaseInvalid: serverError(4103, 'The database is damaged'),
  CheckoutNotFound: serverError(4104, 'There is no check-out'),
};

/** The built-in errors, as the core raises them. */
export const errors = makeCatalogue(BUILT_IN, RaisedError);

/** The challenge, from RFC 6750, for a token that was sent and is not good. */
export const INVALID_TOKEN = 'Bearer error="invalid_token"';

/** `MissingArguments` when all that is wrong is that something is missing, else `InvalidArguments`. */
export function paramsError(found: readonly FieldIssue[]): ApiError {
  const issues = distinctIssues(found);
  const isOnlyMissing = issues.length > 0 && issues.every(({ rule }) => rule === 'required');
  return isOnlyMissing ? errors.MissingArguments({ issues }) : errors.InvalidArguments({ issues });
}
