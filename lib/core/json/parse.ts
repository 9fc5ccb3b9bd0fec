import { errors, type ApiError } from '../errors/catalogue';
import { getOwn } from '../support/values';
import { describeSyntaxError } from '../support/json-syntax';
import { textNestsDeeper } from './scan';

/** What lies deeper than this many calls is put off until later, so that no `maxDepth` can overflow the stack. */
const MAX_CALLS = 256;

type Parsed = { value: unknown; hasLargeNumbers: boolean; syntaxError?: undefined } | { syntaxError: string };

/** Longer JSON is checked for depth before it is parsed, since a level takes far more memory than its two brackets. */
const MAX_UNCHECKED_LENGTH = 256 * 1024;

function tooDeep(maxDepth: number): ApiError {
  return errors.InvalidRequest(`The body is nested too deeply; the depth limit is ${maxDepth}`);
}

function forbiddenKey(): ApiError {
  return errors.InvalidRequest('The body has a forbidden key: __proto__, or constructor with a prototype');
}

/**
 * Throws `InvalidRequest` for a value that is too deep or poisons a prototype, and says whether it has a number beyond
 * 2^53. Its plain loops are faster than `Object.values` on the "large POST" load.
 */
export function checkParsed(root: unknown, maxDepth: number): boolean {
  let hasLargeNumbers = false;
  const postponed: [value: unknown, depth: number][] = [[root, 1]];

  function checkValue(value: unknown, depth: number, calls: number): void {
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) hasLargeNumbers = true;
    if (typeof value !== 'object' || value === null) return;
    if (calls > MAX_CALLS) postponed.push([value, depth]);
    else checkContainer(value, depth, calls);
  }

  function checkContainer(container: object, depth: number, calls: number): void {
    const isArray = Array.isArray(container);
    const isBytes = !isArray && ArrayBuffer.isView(container);
    if (isBytes) return;
    if (depth > maxDepth) throw tooDeep(maxDepth);
    if (isArray) {
      for (let index = 0; index < container.length; index += 1)
        checkValue(container[index], depth + 1, calls + 1);
      return;
    }
    for (const key in container) {
      const value = (container as Record<string, unknown>)[key];
      if (key === '__proto__') throw forbiddenKey();
      if (key === 'constructor' && getOwn(value, 'prototype') !== undefined) throw forbiddenKey();
      checkValue(value, depth + 1, calls + 1);
    }
  }

  // The loop also gets to what is postponed while it runs.
  for (const [value, depth] of postponed) checkValue(value, depth, 0);
  return hasLargeNumbers;
}

function tryParse(json: string): unknown {
  try {
    return JSON.parse(json);
  } catch {
    return undefined;
  }
}

/** Parses JSON and checks its value, or says why it is not JSON. */
export function parseJson(json: string, maxDepth: number): Parsed {
  const isTooCostly = json.length > MAX_UNCHECKED_LENGTH && textNestsDeeper(json, maxDepth);
  const value = isTooCostly ? undefined : tryParse(json);
  if (value !== undefined) return { value, hasLargeNumbers: checkParsed(value, maxDepth) };

  const syntaxError = describeSyntaxError(json);
  // Valid JSON is left unparsed only for its depth.
  if (syntaxError === undefined) throw tooDeep(maxDepth);
  if (textNestsDeeper(json, maxDepth)) return { syntaxError: `${syntaxError}, and is nested too deeply` };
  return { syntaxError };
}
