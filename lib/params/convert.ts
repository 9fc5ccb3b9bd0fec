import { errors } from '../errors/catalogue';
import type { ValidatorName } from '../errors/issues';
import { aString, checkValue } from '../support/options';
import { atoi, isRoundedInteger, isWholeNumber, toBool } from '../support/scalars';
import { typeName } from '../support/values';

export type ParamType = 'string' | 'int' | 'number' | 'bool' | 'array' | 'object';

export interface Refusal {
  readonly rule: ValidatorName;
  readonly message: string;
}

/** A value, a value that is only a guess (with what strict mode would say instead), or a refusal. */
export type Conversion =
  | { readonly value: unknown; readonly doubt?: Refusal; readonly refusal?: undefined }
  | { readonly refusal: Refusal };

const NOT_BOOL: Refusal = { rule: 'invalid', message: 'must be true or false' };
const NOT_INT: Refusal = { rule: 'not_an_integer', message: 'must be an integer' };
const NOT_NUMBER: Refusal = { rule: 'invalid', message: 'must be a decimal number' };

const PLAIN_BOOL = /^(?:\d|t|f|true|false)$/i;
const DECIMAL = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?\s*$/i;

/**
 * Fossil's rule for a query string: the leading decimal integer, else 0. Throws 3001 beyond 2^53.
 *
 * @example
 * toInt('123abc'); // 123
 */
export function toInt(text: string): number {
  checkValue('toInt', 'its argument', text, aString);
  const conversion = integer(atoi(text), true);
  if (conversion.refusal) throw errors.InvalidArguments(`An integer ${conversion.refusal.message}`);
  return conversion.value as number;
}

function outOfRange(value: number): Conversion {
  const rule = value < 0 ? 'less_than_threshold' : 'greater_than_threshold';
  return { refusal: { rule, message: `must be within ±${Number.MAX_SAFE_INTEGER} to be read exactly` } };
}

function integer(value: number, certain: boolean): Conversion {
  if (!Number.isSafeInteger(value)) return outOfRange(value);
  return { value: value || 0, doubt: certain ? undefined : NOT_INT };
}

/** Converts a string from the path, the query, the command line or a form. */
export function fromText(text: string, type: ParamType, strict: boolean): Conversion {
  switch (type) {
    case 'string':
      return { value: text };
    case 'bool':
      if (strict && /^(?:yes|no|on|off)$/i.test(text)) return { value: /^(?:yes|on)$/i.test(text) };
      return { value: toBool(text), doubt: PLAIN_BOOL.test(text) ? undefined : NOT_BOOL };
    case 'int':
      return integer(atoi(text), isWholeNumber(text));
    case 'number': {
      if (!DECIMAL.test(text)) return { refusal: NOT_NUMBER };
      const value = Number(text);
      if (isWholeNumber(text)) return integer(value, true);
      return Number.isFinite(value) && !isRoundedInteger(value) ? { value } : outOfRange(value);
    }
    default:
      return { refusal: { rule: 'invalid', message: `must be an ${type}, sent in the JSON payload` } };
  }
}

/** Converts a value that came as JSON and is not null. */
export function fromJson(value: unknown, type: ParamType): Conversion {
  if (type === 'bool') {
    const certain = typeof value === 'boolean' || value === 0 || value === 1;
    return { value: Boolean(value), doubt: certain ? undefined : NOT_BOOL };
  }
  if (type === 'int') {
    if (typeof value === 'string') return fromText(value, type, false);
    return typeof value === 'number'
      ? integer(Math.trunc(value), Number.isInteger(value))
      : { refusal: NOT_INT };
  }
  const expected = type === 'array' || type === 'object' ? `an ${type}` : `a ${type}`;
  if (typeName(value) !== expected) {
    return { refusal: { rule: 'invalid', message: `must be ${expected}, not ${typeName(value)}` } };
  }
  const inexact = typeof value === 'number' && (!Number.isFinite(value) || isRoundedInteger(value));
  return inexact ? outOfRange(value) : { value };
}
