// What a pair of the query can hold besides a string. A "guard" is a middleware of the app's that checks or edits
// `req.query`, for example to pin `owner` to the user who is logged in.

import { types } from 'node:util';
import { isPlainObject, mapValues } from '../support/values';

/** Express's parsers stop after this many pairs. */
export const MAX_PAIRS = 1000;

/** Marks the value of a pair beyond `MAX_PAIRS`, which no guard has seen. */
export const UNGUARDED = Symbol('unguarded');

/** Marks the value of a name that was written as `[name]`. */
export const DISGUISED = Symbol('disguised');

/** An instance that a guard has put in `req.query`, such as an `ObjectId` or a `Date`, and the string that it counts as. */
export class GuardObject {
  constructor(
    readonly string: string,
    readonly instance: object,
  ) {}
}

/** The string of a `GuardObject`, and any other value as it is. */
export function unwrapped(value: unknown): unknown {
  return value instanceof GuardObject ? value.string : value;
}

/**
 * Turns a value that a guard has set into strings, so that it is read by its declared type, like a client's value.
 * NaN and an invalid date count as removed.
 */
export function asQueryValue(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(asQueryValue).filter((item) => item !== undefined);
  if (isPlainObject(value)) {
    const entries = Object.entries(mapValues(value, asQueryValue));
    return Object.fromEntries(entries.filter(([, property]) => property !== undefined));
  }
  if (types.isDate(value))
    return Number.isNaN(value.getTime()) ? undefined : new GuardObject(value.toISOString(), value);
  if (value === null) return null;
  if (value === undefined || Number.isNaN(value)) return undefined;

  const string = (value as { toString(): string }).toString();
  if (typeof value !== 'object') return string;
  // An object without a `toString` of its own would be read as "[object Object]".
  return string.startsWith('[object ') ? value : new GuardObject(string, value);
}
