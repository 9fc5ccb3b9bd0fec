import type { ServerResponse } from 'node:http';
import type { Response } from 'express';
import { stateOf } from '../state/state';
import { addWarning } from '../state/warnings';
import { anInteger, aString, checkValue, type Check } from '../support/options';
import { peek } from '../support/values';

const aWarningCode = anInteger(1, 999);

export const aResponse: Check = {
  expected: "Express's res",
  test: (value) => typeof peek(value, 'setHeader') === 'function',
};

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
