import type { ServerResponse } from 'node:http';
import type { Response } from 'express';
import { stateOf, type State } from '../state/state';
import { anInteger, aString, checkValue, type Check } from '../support/options';
import { peek, shorten } from '../support/values';

/** The library's own warnings. They start at 901 to leave the low numbers to apps. */
export const WARNINGS = {
  guess: 901,
  unknownKeys: 902,
  jsonpIgnored: 903,
  bodyIgnored: 904,
  roundedId: 905,
  overflow: 906,
} as const;

const MAX_WARNINGS = 20;
const MAX_LENGTH = 200;
const aWarningCode = anInteger(1, 999);

export const OVERFLOW = { code: WARNINGS.overflow, text: 'More warnings were left out' };

export const aResponse: Check = {
  expected: "Express's res",
  test: (value) => typeof peek(value, 'setHeader') === 'function',
};

export function addWarning(state: State, code: number, text: string): void {
  const warnings = (state.warnings ??= []);
  const warning = { code, text: shorten(text, MAX_LENGTH) };
  if (warnings.some((earlier) => earlier.code === code && earlier.text === warning.text)) return;
  if (warnings.length < MAX_WARNINGS) warnings.push(warning);
  else warnings[MAX_WARNINGS - 1] = OVERFLOW;
}

/**
 * Adds `{ code, text }` to the answer's warnings. An answer has at most 20, of 200 characters each.
 *
 * @example
 * warn(res, 1, 'sort is deprecated; use order');
 */
export function warn(res: ServerResponse, code: number, text: string): void {
  checkValue('warn', 'its first argument', res, aResponse);
  checkValue('warn', 'code', code, aWarningCode);
  checkValue('warn', 'text', text, aString);
  addWarning(stateOf(res as Response), code, text);
}
