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

/** C's `atoi`, unbounded. */
export function atoi(text: string): number {
  return Number(/^[ \t\n\v\f\r]*([+-]?\d+)/.exec(text)?.[1] ?? 0) || 0;
}

export function isWholeNumber(text: string): boolean {
  return /^ *[+-]?\d+ *$/.test(text);
}

/** Whether a parsed number was probably an integer that lost digits. From 1e21 JSON writers use an exponent. */
export function isRoundedInteger(value: number): boolean {
  return Math.abs(value) > Number.MAX_SAFE_INTEGER && Math.abs(value) < 1e21;
}
