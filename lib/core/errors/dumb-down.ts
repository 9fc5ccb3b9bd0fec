import * as is from '../support/checks';
import { checkValue } from '../support/options';
import { safeGet } from '../support/values';
import { CATEGORIES, definitionOf, RaisedError, type NamedDefinition } from './base-error';
import { errors, isCategory, type ApiError } from './catalogue';
import { kindForStatus } from './status';

/** How many of a result code's last digits are hidden. */
export type Paranoia = 0 | 1 | 2 | 3;

export interface ParanoiaSettings {
  readonly level: Paranoia;
  readonly keepIssues: boolean;
}

export const aParanoia = is.oneOf(0, 1, 2, 3);

const aCode = is.integer(0, 9999);
const BUILT_IN_CATEGORIES = Object.values(errors).filter(isCategory);
const ACTIONABLE_HEADER = /^(?:allow|retry-after|www-authenticate)$/i;

/**
 * Rounds a result code down to a multiple of 10, 100 or 1000.
 *
 * @example
 * dumbDown(1271, 2); // 1200
 */
export function dumbDown(code: number, level: Paranoia): number {
  checkValue('dumbDown', 'code', code, aCode);
  checkValue('dumbDown', 'level', level, aParanoia);
  return code - (code % 10 ** level);
}

function categoryError(error: ApiError, { level, keepIssues }: ParanoiaSettings): ApiError {
  const code = dumbDown(error.code, level);
  const beside = (safeGet(definitionOf(error), CATEGORIES) ?? []) as NamedDefinition[];
  const find = (wanted: number): NamedDefinition | undefined =>
    [...beside, ...BUILT_IN_CATEGORIES].find((category) => category.code === wanted);
  const { name, text } = find(dumbDown(code, 2)) ?? find(dumbDown(code, 3)) ?? errors.Generic;
  const { status, temporary } = error;
  // The status is public at every level, so a kind that follows from it gives nothing more away.
  const kind = kindForStatus(status);
  const definition = { name, text, code, status, temporary, kind, [CATEGORIES]: beside };

  const kept = Object.entries(error.headers ?? {}).filter(([header]) => ACTIONABLE_HEADER.test(header));
  const [headers, issues] = [Object.fromEntries(kept), keepIssues ? error.issues : []];
  const vague = new RaisedError(definition, text, { headers, issues, cause: error });
  return Object.assign(vague, { omittedIssues: keepIssues ? error.omittedIssues : 0 });
}

/** The error as a client may see it at that paranoia. */
export function conceal(error: ApiError, paranoia: ParanoiaSettings | undefined): ApiError {
  return paranoia?.level ? categoryError(error, paranoia) : error;
}

/** Makes the ways a login can fail look the same, so that nobody learns which part was right. */
export function hideLoginDetail(error: ApiError): ApiError {
  return error.code >= 2102 && error.code <= 2104 ? errors.LoginFailed({ cause: error }) : error;
}
