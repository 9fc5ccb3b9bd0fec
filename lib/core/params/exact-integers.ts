// `JSON.parse` rounds an integer beyond 2^53. These functions get its digits back from the body's source.

import { getOwn, isPlainObject, mapValues } from '../support/values';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const LONG_INTEGER = /^-?\d{16,}$/;

/** Parses JSON, with each long integer as the string of its digits. */
export function parseKeepingDigits(json: string): unknown {
  const quoted = json.replace(STRING_OR_NUMBER, (token) => (LONG_INTEGER.test(token) ? `"${token}"` : token));
  return JSON.parse(quoted);
}

function exactInteger(value: number, digits: unknown): number | bigint {
  if (!Number.isFinite(value) || Number.isSafeInteger(value)) return value;
  const areDigits = typeof digits === 'string' && /^-?\d+$/.test(digits);
  // A middleware may have changed the number since it was parsed.
  return areDigits && Number(digits) === value ? BigInt(digits) : value;
}

/** Copies `value`, with a bigint for each number beyond 2^53 that has its digits at the same place in `digits`. */
export function withExactIntegers(value: unknown, digits: unknown): unknown {
  if (typeof value === 'number') return exactInteger(value, digits);
  if (Array.isArray(value)) return value.map((item, index) => withExactIntegers(item, getOwn(digits, index)));
  if (!isPlainObject(value)) return value;
  return mapValues(value, (property, key) => withExactIntegers(property, getOwn(digits, key)));
}
