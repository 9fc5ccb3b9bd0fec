import { errors, type ApiError } from '../errors/catalogue';
import { getOwn } from '../support/values';
import { describeJsonFault } from '../support/json-fault';
import { textNestsDeeper } from './scan';

/** Why a parsed value must be rejected. */
type Violation = 'too deep' | 'forbidden key';

/** What lies deeper than this many calls is put off until later, so that no `maxDepth` can overflow the stack. */
const MAX_CALLS = 256;

/** One walk over a parsed value. Its plain loops are faster than `Object.values` on the "large POST" load. */
interface Inspection {
  readonly maxDepth: number;
  /** The containers that are still to be inspected, each from an empty stack. */
  readonly queue: { container: object; depth: number }[];
  /** Whether a number beyond 2^53 was seen, which may have lost digits. */
  hasLargeNumbers: boolean;
}

function isContainer(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

function noteLargeNumber(value: unknown, inspection: Inspection): void {
  if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER)
    inspection.hasLargeNumbers = true;
}

function inspectArray(
  array: unknown[],
  depth: number,
  calls: number,
  inspection: Inspection,
): Violation | undefined {
  for (let index = 0; index < array.length; index += 1) {
    const item = array[index];
    noteLargeNumber(item, inspection);
    if (!isContainer(item)) continue;
    const violation = inspect(item, depth + 1, calls + 1, inspection);
    if (violation) return violation;
  }
  return undefined;
}

function inspectObject(
  object: object,
  depth: number,
  calls: number,
  inspection: Inspection,
): Violation | undefined {
  for (const key in object) {
    const value = (object as Record<string, unknown>)[key];
    if (key === '__proto__') return 'forbidden key';
    noteLargeNumber(value, inspection);
    if (!isContainer(value)) continue;
    if (key === 'constructor' && getOwn(value, 'prototype') !== undefined) return 'forbidden key';
    const violation = inspect(value, depth + 1, calls + 1, inspection);
    if (violation) return violation;
  }
  return undefined;
}

/** Returns the first violation in an array or an object, at any depth. */
function inspect(
  container: object,
  depth: number,
  calls: number,
  inspection: Inspection,
): Violation | undefined {
  if (calls > MAX_CALLS) {
    inspection.queue.push({ container, depth });
    return undefined;
  }
  const isArray = Array.isArray(container);
  const isBytes = !isArray && ArrayBuffer.isView(container);
  if (isBytes) return undefined;
  if (depth > inspection.maxDepth) return 'too deep';
  return isArray
    ? inspectArray(container, depth, calls, inspection)
    : inspectObject(container, depth, calls, inspection);
}

type Parsed = { value: unknown; hasLargeNumbers: boolean; syntaxError?: undefined } | { syntaxError: string };

/** Longer JSON is checked for depth before it is parsed, since a level takes far more memory than its two brackets. */
const MAX_UNCHECKED_LENGTH = 256 * 1024;

function tooDeep(maxDepth: number): ApiError {
  return errors.InvalidRequest(`The body is nested too deeply; the depth limit is ${maxDepth}`);
}

/** Throws `InvalidRequest` for a value that is too deep or poisons a prototype. Says whether it has large numbers. */
export function checkParsed(value: unknown, maxDepth: number): boolean {
  // The array around the value lets a bare number or string be inspected like any item.
  const inspection: Inspection = {
    maxDepth,
    queue: [{ container: [value], depth: 0 }],
    hasLargeNumbers: false,
  };
  // `inspect` adds to the queue, so its length is read anew each time.
  for (let index = 0; index < inspection.queue.length; index += 1) {
    const next = inspection.queue[index];
    const violation = next && inspect(next.container, next.depth, 0, inspection);
    if (violation === 'too deep') throw tooDeep(maxDepth);
    if (violation === 'forbidden key') {
      throw errors.InvalidRequest('The body has a forbidden key: __proto__, or constructor with a prototype');
    }
  }
  return inspection.hasLargeNumbers;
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

  const syntaxError = describeJsonFault(json);
  // Valid JSON is left unparsed only for its depth.
  if (syntaxError === undefined) throw tooDeep(maxDepth);
  if (textNestsDeeper(json, maxDepth)) return { syntaxError: `${syntaxError}, and is nested too deeply` };
  return { syntaxError };
}
