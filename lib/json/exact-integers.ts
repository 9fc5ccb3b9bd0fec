import { aPlainObject } from '../support/options';
import { mapValues, own } from '../support/values';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** A JSON text's value, with each long integer as the string of its digits. */
export function parseKeepingDigits(text: string): unknown {
  return JSON.parse(
    text.replace(STRING_OR_NUMBER, (token) => (/^-?\d{16,}$/.test(token) ? `"${token}"` : token)),
  );
}

/** A copy of `value` with a bigint for each number beyond 2^53 that has its digits at the same place in `digits`. */
export function withExactIntegers(value: unknown, digits: unknown): unknown {
  if (typeof value === 'number') {
    const isLarge = Number.isFinite(value) && !Number.isSafeInteger(value);
    return isLarge && typeof digits === 'string' && /^-?\d+$/.test(digits) && Number(digits) === value
      ? BigInt(digits)
      : value;
  }
  if (Array.isArray(value)) return value.map((item, at) => withExactIntegers(item, own(digits, at)));
  if (!aPlainObject.test(value)) return value;
  return mapValues(value as Record<string, unknown>, (member, key) =>
    withExactIntegers(member, own(digits, key)),
  );
}
