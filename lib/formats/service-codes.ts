import { errors } from '../errors/catalogue';
import { dumbDown } from '../errors/dumb-down';
import type { ErrorFactory } from '../errors/factories';
import { own } from '../support/values';
import type { Failure } from './format';

const SETOPS_NAMES = new Map([
  [errors.Unknown.code, 'ServerFailure'],
  [errors.NotImplemented.code, 'CodeCurrentlyNotSupported'],
  [errors.MissingAuth.code, 'SessionInvalid'],
  [errors.Denied.code, 'CodeInsufficientPrivileges'],
  [errors.LoginFailed.code, 'CredentialsInvalid'],
  [errors.LoginSeedMissing.code, 'CredentialsInvalid'],
  [errors.LoginNameMissing.code, 'CredentialsInvalid'],
  [errors.LoginPasswordMissing.code, 'CredentialsInvalid'],
  [errors.LoginNoMatch.code, 'CredentialsInvalid'],
  [errors.InvalidArguments.code, 'ValidationFailed'],
  [errors.MissingArguments.code, 'ValidationFailed'],
]);

/** The error's name, or SetOps' own where it has one of just that meaning. */
export function serviceCode({ code, name, kind }: Failure): string {
  if (name === errors.Generic.name && kind === 'fault') return 'ServerFailure';
  return SETOPS_NAMES.get(code) ?? name;
}

/** A built-in error, or a built-in category that stands in for an error under paranoia. */
function isBuiltIn({ name, code }: Failure): boolean {
  const builtIn = own(errors, name) as ErrorFactory | undefined;
  return (
    builtIn === errors.Generic || (builtIn !== undefined && dumbDown(builtIn.code, 3) === dumbDown(code, 3))
  );
}

/** SetOps' list has no general "not found" or "exists". */
const UNLISTED = [errors.UnresolvedIdentifier, errors.ResourceAlreadyExists, errors.ResourceNotFound];

/** The nearest code in SetOps' list, for a built-in error. It goes by the kind and the status, which paranoia keeps. */
export function strictServiceCode(failure: Failure): string {
  const { name, code, kind, status } = failure;
  if (!isBuiltIn(failure) || UNLISTED.some((one) => one.name === name)) return name;
  if (kind === 'authentication') {
    if (status === 403) return 'CodeInsufficientPrivileges';
    return code >= errors.LoginFailed.code ? 'CredentialsInvalid' : 'SessionInvalid';
  }
  if (kind === 'validation' || name === errors.Usage.name) return 'ValidationFailed';
  if (kind === 'state' || status === 501) return 'CodeCurrentlyNotSupported';
  const isOverload =
    name === errors.Overload.name || status === 429 || (status === 503 && name === errors.Service.name);
  return isOverload ? 'Overload' : 'ServerFailure';
}
