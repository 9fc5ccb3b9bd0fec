import { inspect } from 'node:util';
import { isRecord, safeGet, shorten } from './values';

/** What one option or argument accepts, and how a message words that. */
export interface Check {
  readonly expected: string;
  readonly test: (value: unknown) => boolean;
}

export type Checks<Options> = Readonly<Record<keyof Options, Check>>;

export const aBoolean: Check = { expected: 'true or false', test: (value) => typeof value === 'boolean' };
export const aFunction: Check = { expected: 'a function', test: (value) => typeof value === 'function' };
export const aString: Check = { expected: 'a string', test: (value) => typeof value === 'string' };
export const aName: Check = {
  expected: 'a non-empty string',
  test: (value) => typeof value === 'string' && value !== '',
};
export const aNumber: Check = { expected: 'a finite number', test: Number.isFinite };
export const anObject: Check = { expected: 'an object', test: isRecord };
export const anything: Check = { expected: 'any value', test: () => true };

export function anInteger(min: number, max: number): Check {
  return {
    expected: `an integer from ${min} to ${max}`,
    test: (value) => typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max,
  };
}

export function oneOf(...choices: readonly unknown[]): Check {
  const shown = choices.map((choice) => inspect(choice));
  return {
    expected: `${shown.slice(0, -1).join(', ')} or ${shown.slice(-1).join()}`,
    test: (value) => choices.includes(value),
  };
}

export function matching(pattern: RegExp, expected: string): Check {
  return { expected, test: (value) => typeof value === 'string' && pattern.test(value) };
}

export function listOf(test: (item: unknown) => boolean, expected: string): Check {
  return { expected, test: (value) => Array.isArray(value) && value.every(test) };
}

/** Throws unless the value passes, naming the function, the subject, the fix and the value. */
export function checkValue(owner: string, subject: string, value: unknown, check: Check): void {
  if (check.test(value)) return;
  // Express calls a factory that was mounted uncalled with the request.
  if (isRecord(safeGet(value, 'res')) && isRecord(safeGet(value, 'headers'))) {
    throw new TypeError(`${owner}: it was mounted without being called; write ${owner}(...), not ${owner}`);
  }
  const got = shorten(inspect(value, { depth: 1, breakLength: Infinity }), 80);
  throw new TypeError(`${owner}: ${subject} must be ${check.expected}, got ${got}`);
}

/** An object literal, from any realm. A request or an Error in its place is a mistake. */
export const aPlainObject: Check = {
  expected: 'a plain object',
  test: (value) => {
    if (!isRecord(value)) return false;
    const prototype: unknown = Object.getPrototypeOf(value);
    return prototype === null || Object.getPrototypeOf(prototype) === null;
  },
};

/** Throws on an unknown key or a wrong value. An option set to `undefined` counts as not given. */
export function checkOptions(
  owner: string,
  options: unknown,
  checks: Readonly<Record<string, Check>>,
  required: readonly string[] = [],
): void {
  checkValue(owner, 'options', options, aPlainObject);
  const given = options as Record<string, unknown>;
  for (const key of [...Object.keys(given), ...required]) {
    const check = Object.hasOwn(checks, key) ? checks[key] : undefined;
    if (!check) {
      const known = Object.keys(checks).join(', ');
      throw new TypeError(`${owner}: unknown option "${key}"; ${known ? `use ${known}` : 'it takes none'}`);
    }
    if (given[key] !== undefined || required.includes(key)) checkValue(owner, key, given[key], check);
  }
}

/** The options that `checks` knows and that have a value, so that they can be spread over defaults. */
export function pickOptions<Options extends object, Key extends keyof Options>(
  options: Options,
  checks: Readonly<Record<Key, Check>>,
): Pick<Options, Key> {
  const entries = Object.entries(options).filter(([key, value]) => key in checks && value !== undefined);
  return Object.fromEntries(entries) as Pick<Options, Key>;
}

/** An array of at least `least` of these words. */
export function someOf(words: readonly string[], least = 0): Check {
  return {
    expected: `${least ? 'a non-empty' : 'an'} array of ${oneOf(...words).expected}`,
    test: (value) =>
      Array.isArray(value) && value.length >= least && value.every((word) => words.includes(word as string)),
  };
}

/** The checks for all but these options. */
export function without<All extends object, Key extends keyof All>(
  checks: All,
  ...keys: Key[]
): Omit<All, Key> {
  return Object.fromEntries(Object.entries(checks).filter(([key]) => !keys.includes(key as Key))) as Omit<
    All,
    Key
  >;
}
