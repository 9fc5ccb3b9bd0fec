import * as is from '../support/checks';
import { checkValue } from '../support/options';
import { safeGet } from '../support/values';
import { CATEGORIES, definitionOf, RaisedError, type ErrorHeaders, type NamedDefinition } from './base-error';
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

/** The headers that a client needs in order to act on an error, and that paranoia therefore keeps. */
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

/** The category of a code's hundred, or else that of its thousand. The app's categories win over the built-in ones. */
function categoryOf(code: number, appCategories: readonly NamedDefinition[]): NamedDefinition {
  const categories = [...appCategories, ...BUILT_IN_CATEGORIES];
  const ofHundred = categories.find((category) => category.code === dumbDown(code, 2));
  const ofThousand = categories.find((category) => category.code === dumbDown(code, 3));
  return ofHundred ?? ofThousand ?? errors.Generic;
}

function actionableHeaders(headers: ErrorHeaders | undefined): ErrorHeaders {
  return Object.fromEntries(Object.entries(headers ?? {}).filter(([name]) => ACTIONABLE_HEADER.test(name)));
}

/** Replaces an error by one with a rounded code, and with the name and the message of that code's category. */
function categoryError(error: ApiError, { level, keepIssues }: ParanoiaSettings): ApiError {
  const code = dumbDown(error.code, level);
  const appCategories = (safeGet(definitionOf(error), CATEGORIES) ?? []) as NamedDefinition[];
  const { name, text } = categoryOf(code, appCategories);
  const { status, temporary } = error;
  // The status is public at every level, so a kind that follows from it gives nothing more away.
  const kind = kindForStatus(status);
  const definition = { name, text, code, status, temporary, kind, [CATEGORIES]: appCategories };

  const vagueError = new RaisedError(definition, text, {
    headers: actionableHeaders(error.headers),
    issues: keepIssues ? error.issues : [],
    cause: error,
  });
  return Object.assign(vagueError, { omittedIssues: keepIssues ? error.omittedIssues : 0 });
}

/** The error as a client may see it at that paranoia. */
export function conceal(error: ApiError, paranoia: ParanoiaSettings | undefined): ApiError {
  return paranoia?.level ? categoryError(error, paranoia) : error;
}

/** Makes the ways a login can fail look the same, so that nobody learns which part was right. */
export function hideLoginDetail(error: ApiError): ApiError {
  const tellsWhy = error.code >= errors.LoginNameMissing.code && error.code <= errors.LoginNoMatch.code;
  return tellsWhy ? errors.LoginFailed({ cause: error }) : error;
}
