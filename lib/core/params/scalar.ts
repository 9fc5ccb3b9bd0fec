// Converts one value to one type.

import { types } from 'node:util';
import { errors } from '../errors/catalogue';
import * as is from '../support/checks';
import { checkValue } from '../support/options';
import { atoi, toBool } from '../support/scalars';
import { shorten, typeName } from '../support/values';
import { invalid, type Conversion } from './conversion';
import { toDate } from './dates';
import { bigIntFromString, integerFromString, NOT_INT, numberFromString, safeInteger } from './numbers';
import type { ScalarType, Shape } from './shape';

export type ParamType = 'string' | 'int' | 'number' | 'bool' | 'date' | 'array' | 'object';

const NOT_BOOL = invalid('must be true or false');

/** The strings for which `toBool` does not have to guess. */
const PLAIN_BOOL = /^(?:\d|t|f|true|false)$/i;

/**
 * Fossil's rule for a query string: the leading decimal integer, else 0. Throws `InvalidArguments` beyond 2^53.
 *
 * @example
 * toInt('123abc'); // 123
 */
export function toInt(text: string): number {
  checkValue('toInt', 'its argument', text, is.string);
  const conversion = safeInteger(atoi(text), true);
  if (conversion.rejection) throw errors.InvalidArguments(`An integer ${conversion.rejection.message}`);
  return conversion.value as number;
}

function boolFromString(string: string, strict: boolean): Conversion {
  if (string === 'true' || string === 'false') return { value: string === 'true' };
  if (strict && /^(?:yes|no|on|off)$/i.test(string)) return { value: /^(?:yes|on)$/i.test(string) };
  return { value: toBool(string), doubt: PLAIN_BOOL.test(string) ? undefined : NOT_BOOL };
}

/** Converts a string from the path, the query, a header, the command line or a form. */
export function fromString(string: string, type: ScalarType, strict: boolean): Conversion {
  switch (type) {
    case 'string':
    case 'own':
      return { value: string };
    case 'bool':
      return boolFromString(string, strict);
    case 'int':
      return integerFromString(string);
    case 'bigint':
      return bigIntFromString(string);
    case 'number':
      return numberFromString(string);
    case 'date':
      return toDate(string);
  }
}

function dateFromJson(value: unknown): Conversion {
  if (types.isDate(value)) return { value };
  return toDate(typeof value === 'string' ? value : '');
}

function boolFromJson(value: unknown): Conversion {
  const isCertain = typeof value === 'boolean' || value === 0 || value === 1;
  return { value: Boolean(value), doubt: isCertain ? undefined : NOT_BOOL };
}

function integerFromJson(value: unknown): Conversion {
  if (typeof value === 'string') return integerFromString(value);
  if (typeof value !== 'number') return { rejection: NOT_INT };
  return safeInteger(Math.trunc(value), Number.isInteger(value));
}

/** Converts a value that came as JSON and is not null. */
export function fromJson(value: unknown, type: ParamType): Conversion {
  if (type === 'date') return dateFromJson(value);
  if (type === 'bool') return boolFromJson(value);
  if (type === 'int') return integerFromJson(value);
  if (type === 'string' && typeof value === 'string') return { value };

  const expected = type === 'array' || type === 'object' ? `an ${type}` : `a ${type}`;
  const actual = typeName(value);
  return actual === expected ? { value } : { rejection: invalid(`must be ${expected}, not ${actual}`) };
}

/** Converts the word after a boolean CLI option. It may have been meant as a command word, so this never guesses. */
export function convertSwitch(word: string): Conversion {
  if (/^(?:[01tf]|true|false|yes|no|on|off)$/i.test(word)) return boolFromString(word, true);
  const message = `must be true or false, not "${shorten(word, 40)}"; command words come before the options`;
  return { rejection: invalid(message) };
}

/** Whether an empty string is a value for this shape. Otherwise it counts as absent. */
export function takesBlank(shape: Shape): boolean {
  if (shape.types?.includes('string') || shape.values?.includes('')) return true;
  return Boolean(shape.takesBlank?.());
}
