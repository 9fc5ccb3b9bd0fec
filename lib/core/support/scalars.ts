import * as is from './checks';
import { checkValue } from './options';

/**
 * Fossil's rule for a query string: true if it starts with `1` to `9`, `t` or `T`.
 *
 * @example
 * toBool('yes'); // false
 */
export function toBool(text: string): boolean {
  checkValue('toBool', 'its argument', text, is.string);
  return /^[1-9tT]/.test(text);
}

/** The integer at the start of a string, or else 0. It is C's `atoi`, without a limit on size. */
export function atoi(string: string): number {
  const digits = /^[ \t\n\v\f\r]*([+-]?\d+)/.exec(string)?.[1];
  // `|| 0` turns both NaN and -0 into 0.
  return Number(digits) || 0;
}

export function isWholeNumber(string: string): boolean {
  return /^ *[+-]?\d+ *$/.test(string);
}

/** Whether a parsed number was probably an integer that lost digits. From 1e21 JSON writers use an exponent. */
export function isRoundedInteger(value: number): boolean {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER && Math.abs(value) < 1e21;
}
