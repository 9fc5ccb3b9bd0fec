// Tells errors apart by their names, and gives each name the type of its details.

import { ClientError } from './client-error.js';

/** The names of the server's `errors`. The client imports nothing from the server, so a test keeps the two equal. */
type BuiltInName =
  | 'Generic'
  | 'InvalidRequest'
  | 'UnknownCommand'
  | 'Unknown'
  | 'Timeout'
  | 'AssertionFailed'
  | 'AllocationFailed'
  | 'NotImplemented'
  | 'Panic'
  | 'ManifestReadFailed'
  | 'FileOpenFailed'
  | 'Service'
  | 'Overload'
  | 'EventFailed'
  | 'MethodNotAllowed'
  | 'Authentication'
  | 'MissingAuth'
  | 'Denied'
  | 'WrongMode'
  | 'LoginFailed'
  | 'LoginSeedMissing'
  | 'LoginNameMissing'
  | 'LoginPasswordMissing'
  | 'LoginNoMatch'
  | 'Usage'
  | 'InvalidArguments'
  | 'MissingArguments'
  | 'AmbiguousIdentifier'
  | 'UnresolvedIdentifier'
  | 'ResourceAlreadyExists'
  | 'ResourceNotFound'
  | 'Database'
  | 'StatementPrepareFailed'
  | 'StatementBindFailed'
  | 'StatementExecuteFailed'
  | 'DatabaseLocked'
  | 'SchemaOutdated'
  | 'DatabaseNotFound'
  | 'DatabaseInvalid'
  | 'CheckoutNotFound'
  | 'BadRequest'
  | 'Conflict'
  | 'Gone'
  | 'UnprocessableEntity'
  | 'TooManyRequests';

/** The second names in the server's `errors`, each with the name that is sent. */
const ALIASES = { Unauthorized: 'MissingAuth', Forbidden: 'Denied', NotFound: 'ResourceNotFound' } as const;
type Aliases = typeof ALIASES;

/** The codes of the errors that the client makes itself. */
type ClientCode = 'NetworkError' | 'BadResponse' | 'StreamCutOff';

/** The names that a client knows without a catalogue. */
export type KnownName = BuiltInName | keyof Aliases | ClientCode;

type ItemAsJson<Item> = Item extends undefined ? null : AsJson<Item>;

/** Mapping over a list that is no tuple would never end for a recursive type. */
type ListAsJson<List extends readonly unknown[]> = List[number][] extends List
  ? ItemAsJson<List[number]>[]
  : { [Index in keyof List]: ItemAsJson<List[Index]> };

/** A value's type after it has travelled as JSON. A `Date` is a string, and what JSON cannot hold is `unknown`. */
type AsJson<Value> = Value extends string | number | boolean | null | undefined
  ? Value
  : Value extends { toJSON(): infer Json }
    ? Json
    : Value extends readonly unknown[]
      ? ListAsJson<Value>
      : Value extends bigint | ReadonlySet<unknown> | ReadonlyMap<unknown, unknown>
        ? unknown
        : Value extends object
          ? { [Key in keyof Value]: AsJson<Value[Key]> }
          : Value;

/** The details of the error that has this name in the app's catalogues, as they arrive. */
type DetailsOf<Errors, Name> = Name extends keyof Errors
  ? Errors[Name] extends (...args: never[]) => { readonly details: infer Details }
    ? AsJson<Details>
    : unknown
  : unknown;

/** Without `code`, an error with no details would be any `ClientError`, and the branch after a failed test `never`. */
export type NamedError<Errors, Name> = Name extends string
  ? ClientError & {
      readonly code: Name extends keyof Aliases ? Name | Aliases[Name] : Name;
      readonly details: DetailsOf<Errors, Name>;
    }
  : never;

/** The errors from a server whose `code` is not the error's name, although it may look like one. */
export const errorsWithoutName = new WeakSet<ClientError>();

/** Makes a client's `isError`, which warns once if the server's format sends no names. */
export function createIsError(): (error: unknown, name: string) => boolean {
  let hasWarned = false;
  return (error, name) => {
    if (!(error instanceof ClientError)) return false;
    if (!errorsWithoutName.has(error))
      return error.code === name || error.code === ALIASES[name as keyof Aliases];
    if (!hasWarned) console.warn("isError: give the server format: problemFormat({ code: 'name' })");
    hasWarned = true;
    return false;
  };
}
