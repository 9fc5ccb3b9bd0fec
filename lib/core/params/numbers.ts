// Converts to integers, numbers and bigints. A value is rejected where it would silently lose digits.

import { atoi, isRoundedInteger, isWholeNumber } from '../support/scalars';
import { invalid, type Conversion, type Rejection } from './conversion';

export const NOT_INT: Rejection = { rule: 'not_an_integer', message: 'must be an integer' };
export const NOT_EXACT: Rejection = { rule: 'invalid', message: 'may have lost digits; send it as a string' };

const DECIMAL = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?\s*$/i;

function outOfRange(value: number): Conversion {
  const rule = value < 0 ? 'less_than_threshold' : 'greater_than_threshold';
  return { rejection: { rule, message: `must be within ±${Number.MAX_SAFE_INTEGER} to be read exactly` } };
}

/** Accepts an integer that a number holds exactly. `isCertain` is false if it was cut from something else. */
export function safeInteger(value: number, isCertain: boolean): Conversion {
  if (!Number.isSafeInteger(value)) return outOfRange(value);
  // `|| 0` turns -0 into 0.
  return { value: value || 0, doubt: isCertain ? undefined : NOT_INT };
}

export function integerFromString(string: string): Conversion {
  return isWholeNumber(string) ? safeInteger(Number(string), true) : safeInteger(atoi(string), false);
}

/** Whether a number still equals the integer that was sent, either exactly or as JavaScript would print it. */
function keepsDigits(sent: bigint, value: number): boolean {
  if (sent === BigInt(value)) return true;
  const [mantissa = '', exponent] = value.toExponential().replace('.', '').split('e');
  const printedLength = Number(exponent) + (value < 0 ? 2 : 1);
  return String(sent) === mantissa.padEnd(printedLength, '0');
}

export function numberFromString(string: string): Conversion {
  if (!DECIMAL.test(string)) return { rejection: invalid('must be a decimal number') };
  const value = Number(string);
  if (!Number.isFinite(value)) return outOfRange(value);

  if (!isWholeNumber(string)) {
    const hasExponent = /e/i.test(string);
    return isRoundedInteger(value) && !hasExponent ? outOfRange(value) : { value };
  }
  if (Number.isSafeInteger(value)) return { value: value || 0 };
  return isRoundedInteger(value) && keepsDigits(BigInt(string), value) ? { value } : outOfRange(value);
}

/** Converts a JSON number beyond 2^53, if a number can hold it. It comes as a bigint if its digits are known. */
export function fromLargeNumber(sent: number | bigint): Conversion {
  const value = Number(sent);
  if (!Number.isFinite(value)) return outOfRange(value);
  return typeof sent === 'number' || keepsDigits(sent, value) ? { value } : outOfRange(value);
}

export function bigIntFromString(string: string): Conversion {
  return isWholeNumber(string) ? { value: BigInt(string) } : { rejection: NOT_INT };
}

export function bigIntFromNumber(sent: number): Conversion {
  if (Number.isSafeInteger(sent)) return { value: BigInt(sent) };
  return { rejection: Math.abs(sent) > Number.MAX_SAFE_INTEGER ? NOT_EXACT : NOT_INT };
}
