// Gives an error the `code` that it has in SetOps' convention.

import { errors, type Factory } from '../errors/catalogue';
import { dumbDown } from '../errors/dumb-down';
import { completeDefinition, NAMED_BY_STATUS, type ShortDefinition } from '../errors/status';
import { getOwn } from '../support/values';
import { definedNameOf, type Failure } from './format';

const SETOPS_NAMES = new Map([
  [errors.Unknown.code, 'ServerFailure'],
  [errors.NotImplemented.code, 'CodeCurrentlyNotSupported'],
  [errors.MissingAuth.code, 'SessionInvalid'],
  [errors.Denied.code, 'CodeInsufficientPrivileges'],
  [errors.InvalidArguments.code, 'ValidationFailed'],
  [errors.MissingArguments.code, 'ValidationFailed'],
]);

/** The error's name, or SetOps' own where it has one of just that meaning. */
export function serviceCode(failure: Failure): string {
  const { code, name, kind } = failure;
  if (!isBuiltIn(failure)) return name;
  if (definedNameOf(failure) === errors.Generic.name && kind === 'fault') return 'ServerFailure';
  if (code >= errors.LoginFailed.code && code <= errors.LoginNoMatch.code) return 'CredentialsInvalid';
  return SETOPS_NAMES.get(code) ?? name;
}

/** A built-in error, a subclass of one, or a built-in category that stands in for an error under paranoia. */
function isBuiltIn(failure: Failure): boolean {
  const { code } = failure;
  const name = definedNameOf(failure);
  const named = getOwn(NAMED_BY_STATUS, name) as ShortDefinition | undefined;
  if (named) return completeDefinition(named).code === code;
  const builtIn = getOwn(errors, name) as Factory | undefined;
  if (builtIn === undefined) return false;
  if (builtIn === errors.Generic) return true;
  // At the highest paranoia, a code is reduced to that of its category.
  return dumbDown(builtIn.code, 3) === dumbDown(code, 3);
}

function isOverload(definedName: string, status: number): boolean {
  if (definedName === errors.Overload.name || status === 429) return true;
  return definedName === errors.Service.name && status === 503;
}

/** SetOps' list has no general "not found" or "exists". */
const UNLISTED = /^(?:UnresolvedIdentifier|ResourceAlreadyExists|ResourceNotFound|Conflict|Gone)$/;

/** The nearest code in SetOps' list, for a built-in error. It goes by the kind and the status, which paranoia keeps. */
export function strictServiceCode(failure: Failure): string {
  const { code, kind, status } = failure;
  const name = definedNameOf(failure);
  if (!isBuiltIn(failure) || UNLISTED.test(name)) return failure.name;
  if (kind === 'authentication') {
    if (status === 403) return 'CodeInsufficientPrivileges';
    return code >= errors.LoginFailed.code ? 'CredentialsInvalid' : 'SessionInvalid';
  }
  if (kind === 'validation' || name === errors.Usage.name) return 'ValidationFailed';
  if (kind === 'state' || status === 501) return 'CodeCurrentlyNotSupported';
  return isOverload(name, status) ? 'Overload' : 'ServerFailure';
}
