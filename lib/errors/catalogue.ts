import { makeCatalogue } from './factories';

/**
 * The built-in result codes. `Object.values(errors)` lists them.
 *
 * @example
 * throw errors.ResourceNotFound('No page named Home', { cause });
 */
// prettier-ignore
export const errors = makeCatalogue({
  Generic: { code: 1000, kind: 'fault', status: 500, text: 'The request failed' },
  InvalidRequest: { code: 1101, kind: 'validation', status: 400, text: 'The request is malformed' },
  UnknownCommand: { code: 1102, kind: 'state', status: 404, text: 'No such command' },
  Unknown: { code: 1103, kind: 'fault', status: 500, text: 'An unexpected error occurred' },
  Timeout: { code: 1105, kind: 'fault', status: 504, text: 'The request ran out of time', temporary: true },
  AssertionFailed: { code: 1106, kind: 'fault', status: 500, text: 'An internal check failed' },
  AllocationFailed: { code: 1107, kind: 'fault', status: 500, text: 'The server ran out of memory' },
  NotImplemented: { code: 1108, kind: 'fault', status: 501, text: 'This is not implemented' },
  Panic: { code: 1109, kind: 'fault', status: 500, text: 'The server met a fatal error' },
  ManifestReadFailed: { code: 1110, kind: 'fault', status: 500, text: 'A manifest could not be read' },
  FileOpenFailed: { code: 1111, kind: 'fault', status: 500, text: 'A file could not be opened' },

  Service: { code: 1900, kind: 'fault', status: 500, text: 'The service could not do this' },
  Overload: { code: 1901, kind: 'fault', status: 503, text: 'The service is too busy', temporary: true },
  EventFailed: { code: 1902, kind: 'fault', status: 500, text: 'The event failed' },
  MethodNotAllowed: { code: 1903, kind: 'state', status: 405, text: 'The path does not take this method' },

  Authentication: { code: 2000, kind: 'authentication', status: 401, text: 'Access was not granted' },
  MissingAuth: { code: 2001, kind: 'authentication', status: 401, text: 'You need to log in' },
  Denied: { code: 2002, kind: 'authentication', status: 403, text: 'You may not do this' },
  WrongMode: { code: 2003, kind: 'authentication', status: 403, text: 'This command does not run in this mode' },

  LoginFailed: { code: 2100, kind: 'authentication', status: 401, text: 'Login failed' },
  LoginSeedMissing: { code: 2101, kind: 'authentication', status: 401, text: 'An anonymous login needs its seed' },
  LoginNameMissing: { code: 2102, kind: 'authentication', status: 401, text: 'The login has no name' },
  LoginPasswordMissing: { code: 2103, kind: 'authentication', status: 401, text: 'The login has no password' },
  LoginNoMatch: { code: 2104, kind: 'authentication', status: 401, text: 'The name or password is wrong' },

  Usage: { code: 3000, kind: 'validation', status: 400, text: 'The request cannot be served as sent' },
  InvalidArguments: { code: 3001, kind: 'validation', status: 400, text: 'Invalid parameters' },
  MissingArguments: { code: 3002, kind: 'validation', status: 400, text: 'Missing parameters' },
  AmbiguousIdentifier: { code: 3003, kind: 'validation', status: 400, text: 'The identifier matches several resources' },
  UnresolvedIdentifier: { code: 3004, kind: 'state', status: 404, text: 'The identifier matches nothing' },
  ResourceAlreadyExists: { code: 3005, kind: 'state', status: 409, text: 'The resource exists already' },
  ResourceNotFound: { code: 3006, kind: 'state', status: 404, text: 'No such resource' },

  Database: { code: 4000, kind: 'fault', status: 500, text: 'The database failed' },
  StatementPrepareFailed: { code: 4001, kind: 'fault', status: 500, text: 'A statement could not be prepared' },
  StatementBindFailed: { code: 4002, kind: 'fault', status: 500, text: 'A parameter could not be bound' },
  StatementExecuteFailed: { code: 4003, kind: 'fault', status: 500, text: 'A statement could not be run' },
  DatabaseLocked: { code: 4004, kind: 'fault', status: 503, text: 'The database is locked', temporary: true },
  SchemaOutdated: { code: 4101, kind: 'fault', status: 500, text: 'The database schema needs an upgrade' },
  DatabaseNotFound: { code: 4102, kind: 'fault', status: 500, text: 'The database is missing' },
  DatabaseInvalid: { code: 4103, kind: 'fault', status: 500, text: 'The database is damaged' },
  CheckoutNotFound: { code: 4104, kind: 'fault', status: 500, text: 'There is no check-out' },
});

/** The challenge, from RFC 6750, for a token that was sent and is not good. */
export const INVALID_TOKEN = 'Bearer error="invalid_token"';
