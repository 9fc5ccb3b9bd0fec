// The checks for options and arguments. Import them all as `is`, so that a table reads `{ strict: is.boolean }`.

import { inspect } from 'node:util';
import { isPlainObject, isRecord } from './values';

/** What one option or argument accepts, and how a message words that. */
export interface Check {
  readonly expected: string;
  readonly test: (value: unknown) => boolean;
}

/** A check for each option. */
export type Checks<Options> = Readonly<Record<keyof Options, Check>>;

export const boolean: Check = { expected: 'true or false', test: (value) => typeof value === 'boolean' };
export const func: Check = { expected: 'a function', test: (value) => typeof value === 'function' };
export const string: Check = { expected: 'a string', test: (value) => typeof value === 'string' };
export const name: Check = {
  expected: 'a non-empty string',
  test: (value) => typeof value === 'string' && value !== '',
};
export const number: Check = { expected: 'a finite number', test: Number.isFinite };
export const object: Check = { expected: 'an object', test: isRecord };
export const plainObject: Check = { expected: 'a plain object', test: isPlainObject };
export const anything: Check = { expected: 'any value', test: () => true };

function isInteger(value: unknown): value is number {
  return Number.isInteger(value);
}

export function integer(min: number, max: number): Check {
  return {
    expected: `an integer from ${min} to ${max}`,
    test: (value) => isInteger(value) && value >= min && value <= max,
  };
}

export function oneOf(...choices: readonly unknown[]): Check {
  const shown = choices.map((choice) => inspect(choice));
  const allButLast = shown.slice(0, -1).join(', ');
  const last = shown.at(-1) ?? '';
  return {
    expected: `${allButLast} or ${last}`,
    test: (value) => choices.includes(value),
  };
}

export function matching(pattern: RegExp, expected: string): Check {
  return { expected, test: (value) => typeof value === 'string' && pattern.test(value) };
}

export function listOf(test: (item: unknown) => boolean, expected: string): Check {
  return { expected, test: (value) => Array.isArray(value) && value.every(test) };
}

/** An array whose items are among these words. */
export function someOf(words: readonly string[], minLength = 0): Check {
  const isKnownWord = (item: unknown): boolean => words.includes(item as string);
  return {
    expected: `${minLength ? 'a non-empty' : 'an'} array of ${oneOf(...words).expected}`,
    test: (value) => Array.isArray(value) && value.length >= minLength && value.every(isKnownWord),
  };
}
