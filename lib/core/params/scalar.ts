import { types } from 'node:util';
import { errors } from '../errors/catalogue';
import type { ValidatorName } from '../errors/issues';
import * as is from '../support/checks';
import { checkValue } from '../support/options';
import { atoi, isRoundedInteger, isWholeNumber, toBool } from '../support/scalars';
import { shorten, typeName } from '../support/values';
import type { ScalarType, Shape } from './shape';

export type ParamType = 'string' | 'int' | 'number' | 'bool' | 'date' | 'array' | 'object';

export interface Refusal {
  readonly rule: ValidatorName;
  readonly message: string;
}

/** A value or a refusal. A guess has the `doubt` that strict mode would refuse it with, and a union its `others`. */
export type Conversion =
  | {
      readonly value: unknown;
      readonly doubt?: Refusal;
      readonly others?: unknown[];
      readonly refusal?: undefined;
    }
  | { readonly refusal: Refusal };

const ISO_DATE =
  /^(\d{4}-\d\d-\d\d)(?:[T ]((?:[01]\d|2[0-3]):\d\d(?::\d\d(?:\.\d{1,9})?)?)(?:(Z)|([+ -])(\d\d)(?::?(\d\d))?)?)?$/i;

/** The form in which JavaScript writes dates, and so the one that most JSON has, with each part in its range. */
const USUAL_FORM =
  /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])T(?:[01]\d|2[0-3])(?::[0-5]\d){2}(?:\.\d{3})?Z$/;

const refuse = (message: string): Conversion => ({ refusal: { rule: 'invalid_format', message } });

const NO_SUCH_DATE = refuse('is a date or a time that does not exist');

const DAYS_BEFORE_MONTH = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];

const twoDigits = (text: string, at: number): number =>
  (text.charCodeAt(at) - 48) * 10 + text.charCodeAt(at + 1) - 48;
const leapYearsUpTo = (year: number): number =>
  Math.floor(year / 4) - Math.floor(year / 100) + Math.floor(year / 400);

/** Counting from the digits is faster than `new Date(text)` on the "dated POST" load. */
function fromUsualForm(text: string): Conversion {
  const year = twoDigits(text, 0) * 100 + twoDigits(text, 2);
  const month = twoDigits(text, 5);
  const day = twoDigits(text, 8);
  const leapDays = leapYearsUpTo(month > 2 ? year : year - 1) - leapYearsUpTo(1969);
  const days = (year - 1970) * 365 + leapDays + (DAYS_BEFORE_MONTH[month - 1] ?? 0) + day - 1;
  const seconds = ((days * 24 + twoDigits(text, 11)) * 60 + twoDigits(text, 14)) * 60 + twoDigits(text, 17);
  const value = new Date(
    seconds * 1000 + (text.length > 20 ? twoDigits(text, 20) * 10 + text.charCodeAt(22) - 48 : 0),
  );
  return day < 29 || value.getUTCDate() === day ? { value } : NO_SUCH_DATE;
}

/** Reads ISO 8601. A day alone is midnight in UTC, as in JavaScript. `new Date` would guess at anything else. */
export function toDate(text: string): Conversion {
  if (USUAL_FORM.test(text)) return fromUsualForm(text);
  const [, day, time, utc, sign, hours, minutes = '00'] = ISO_DATE.exec(text) ?? [];
  if (!day) return refuse('must be an ISO 8601 date, such as 2026-03-01 or 2026-03-01T10:00:00Z');
  if (time && !utc && !sign) return refuse('has a time but no time zone; add Z, or an offset such as +01:00');

  // A plus sign that was not escaped in a query arrives as a space.
  const zone = hours ? `${sign === '-' ? '-' : '+'}${hours}:${minutes}` : 'Z';
  const value = new Date(`${day}T${time ?? '00:00'}${zone}`);
  // JavaScript would turn 30 February into 2 March.
  const exists = !Number.isNaN(value.getTime()) && new Date(day).getUTCDate() === Number(day.slice(8));
  return exists ? { value } : NO_SUCH_DATE;
}

const NOT_BOOL: Refusal = { rule: 'invalid', message: 'must be true or false' };
const NOT_INT: Refusal = { rule: 'not_an_integer', message: 'must be an integer' };
export const NOT_EXACT: Refusal = { rule: 'invalid', message: 'may have lost digits; send it as a string' };
const NOT_NUMBER: Refusal = { rule: 'invalid', message: 'must be a decimal number' };

const PLAIN_BOOL = /^(?:\d|t|f|true|false)$/i;
const DECIMAL = /^\s*[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?\s*$/i;

/**
 * Fossil's rule for a query string: the leading decimal integer, else 0. Throws `InvalidArguments` beyond 2^53.
 *
 * @example
 * toInt('123abc'); // 123
 */
export function toInt(text: string): number {
  checkValue('toInt', 'its argument', text, is.string);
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

/** Whether digits that were written as an integer are what the number now says, exactly or in its shortest form. */
function keptDigits(digits: bigint, value: number): boolean {
  const [mantissa = '', exponent] = value.toExponential().replace('.', '').split('e');
  return (
    digits === BigInt(value) ||
    String(digits) === mantissa.padEnd(Number(exponent) + (value < 0 ? 2 : 1), '0')
  );
}

function numberFromText(text: string): Conversion {
  if (!DECIMAL.test(text)) return { refusal: NOT_NUMBER };
  const value = Number(text);
  if (!Number.isFinite(value)) return outOfRange(value);
  if (!isWholeNumber(text))
    return isRoundedInteger(value) && !/e/i.test(text) ? outOfRange(value) : { value };
  const isExact = Number.isSafeInteger(value) || (isRoundedInteger(value) && keptDigits(BigInt(text), value));
  return isExact ? { value: value || 0 } : outOfRange(value);
}

/** Converts a string from the path, the query, a header, the command line or a form. */
export function fromText(text: string, type: ScalarType, strict: boolean): Conversion {
  switch (type) {
    case 'string':
    case 'own':
      return { value: text };
    case 'bool':
      if (text === 'true' || text === 'false') return { value: text === 'true' };
      if (strict && /^(?:yes|no|on|off)$/i.test(text)) return { value: /^(?:yes|on)$/i.test(text) };
      return { value: toBool(text), doubt: PLAIN_BOOL.test(text) ? undefined : NOT_BOOL };
    case 'int':
      return isWholeNumber(text) ? integer(Number(text), true) : integer(atoi(text), false);
    case 'bigint':
      return isWholeNumber(text) ? { value: BigInt(text) } : { refusal: NOT_INT };
    case 'number':
      return numberFromText(text);
    case 'date':
      return toDate(text);
  }
}

/** A JSON number beyond 2^53, unless a number cannot hold it. A bigint is an integer as the text had it. */
export function fromLargeNumber(sent: number | bigint): Conversion {
  const value = Number(sent);
  const fits = Number.isFinite(value) && (typeof sent === 'number' || keptDigits(sent, value));
  return fits ? { value } : outOfRange(value);
}

/** A bigint takes a JSON integer, or a string of digits. */
export function toBigInt(sent: string | number | bigint): Conversion {
  if (typeof sent === 'string') return fromText(sent, 'bigint', true);
  if (typeof sent === 'bigint' || Number.isSafeInteger(sent)) return { value: BigInt(sent) };
  return { refusal: Math.abs(sent) > Number.MAX_SAFE_INTEGER ? NOT_EXACT : NOT_INT };
}

/** Converts a value that came as JSON and is not null. */
export function fromJson(value: unknown, type: ParamType): Conversion {
  if (type === 'date')
    return types.isDate(value) ? { value } : toDate(typeof value === 'string' ? value : '');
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
  if (type === 'string' && typeof value === 'string') return { value };
  const expected = type === 'array' || type === 'object' ? `an ${type}` : `a ${type}`;
  if (typeName(value) !== expected) {
    return { refusal: { rule: 'invalid', message: `must be ${expected}, not ${typeName(value)}` } };
  }
  return { value };
}

const FIXED_TYPES: Readonly<Record<string, ScalarType | undefined>> = {
  number: 'number',
  boolean: 'bool',
  bigint: 'bigint',
};

export const takesBlank = (shape: Shape): boolean =>
  Boolean(shape.types?.includes('string') || shape.values?.includes('') || shape.takesBlank?.());

/** Tries each type that the shape has, and never guesses. A union's other readings are kept for a second try. */
export function convertStrictly(text: string, shape: Shape): Conversion | undefined {
  const { types = [], values } = shape;
  if (text === '') return takesBlank(shape) ? { value: text } : undefined;
  if (values?.includes(text)) return { value: text };
  const fixedTypes = values?.flatMap((value) => FIXED_TYPES[typeof value] ?? []);
  const readings: unknown[] = [];
  let refusal: Refusal | undefined;
  for (const type of fixedTypes ? [...types, ...fixedTypes] : types) {
    const conversion = fromText(text, type, true);
    if (conversion.refusal || conversion.doubt) refusal ??= conversion.refusal ?? conversion.doubt;
    else if (!readings.includes(conversion.value)) readings.push(conversion.value);
  }
  if (readings.length > 0) return { value: readings.shift(), others: readings };
  // Where there are fixed values, the schema's own message lists them.
  return refusal && !values?.length ? { refusal } : { value: text };
}

/** The word after a boolean option may have been meant as part of the command, so it is never guessed at. */
export function convertSwitch(word: string): Conversion {
  if (/^(?:[01tf]|true|false|yes|no|on|off)$/i.test(word)) return fromText(word, 'bool', true);
  const message = `must be true or false, not "${shorten(word, 40)}"; command words come before the options`;
  return { refusal: { rule: 'invalid', message } };
}
