import { errors, type ApiError } from '../errors/catalogue';
import { getOwn } from '../support/values';
import { describeJsonFault } from '../support/json-fault';
import { textNestsDeeper } from './scan';

/** What one walk over a parsed value has found. It stops at the first fault. */
type Inspection = 'too deep' | 'forbidden key' | 'large number' | undefined;

/** The walk puts off what lies deeper than this many calls, so that no `maxDepth` can overflow the stack. */
const MAX_CALLS = 256;

/**
 * Looks for depth, for keys that poison a prototype, and for numbers that may have lost digits. A plain loop over
 * `Object.values` is slower on the "large POST" load.
 */
function inspectValue(root: unknown, maxDepth: number): Inspection {
  let finding: Inspection;
  const putOff: [container: object, depth: number][] = [[[root], 0]];

  /** Whether a value holds others. A number is looked at on the way. */
  function isContainer(value: unknown): value is object {
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) finding = 'large number';
    return typeof value === 'object' && value !== null;
  }

  /** Gives the first fault below a container. */
  function enter(container: object, depth: number, calls: number): Inspection {
    if (calls > MAX_CALLS) return void putOff.push([container, depth]);
    const isList = Array.isArray(container);
    if (!isList && ArrayBuffer.isView(container)) return undefined;
    if (depth > maxDepth) return 'too deep';
    let fault: Inspection;
    if (isList) {
      for (let at = 0; at < container.length && !fault; at += 1) {
        const item: unknown = container[at];
        if (isContainer(item)) fault = enter(item, depth + 1, calls + 1);
      }
      return fault;
    }
    for (const key in container) {
      const value = (container as Record<string, unknown>)[key];
      if (key === '__proto__') return 'forbidden key';
      if (!isContainer(value)) continue;
      if (key === 'constructor' && getOwn(value, 'prototype') !== undefined) return 'forbidden key';
      if ((fault = enter(value, depth + 1, calls + 1))) break;
    }
    return fault;
  }

  for (const [container, depth] of putOff) {
    const fault = enter(container, depth, 0);
    if (fault) return fault;
  }
  return finding;
}

type Parsed = { value: unknown; hasLargeNumbers: boolean; fault?: undefined } | { fault: string };

/** A longer text is checked for depth before it is parsed, since each level of it takes far more memory than text. */
const MAX_UNCHECKED_LENGTH = 256 * 1024;

function tooDeep(maxDepth: number): ApiError {
  return errors.InvalidRequest(`The body is nested too deeply; the depth limit is ${maxDepth}`);
}

/** Throws `InvalidRequest` for a value that is too deep or poisons a prototype. Says whether it has large numbers. */
export function checkParsed(value: unknown, maxDepth: number): boolean {
  const finding = inspectValue(value, maxDepth);
  if (finding === 'too deep') throw tooDeep(maxDepth);
  if (finding === 'forbidden key') {
    throw errors.InvalidRequest('The body has a forbidden key: __proto__, or constructor with a prototype');
  }
  return finding === 'large number';
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** Parses a text and checks its value, or says why it is not JSON. */
export function parseJson(text: string, maxDepth: number): Parsed {
  const value =
    text.length > MAX_UNCHECKED_LENGTH && textNestsDeeper(text, maxDepth) ? undefined : parse(text);
  if (value !== undefined) return { value, hasLargeNumbers: checkParsed(value, maxDepth) };
  const fault = describeJsonFault(text);
  if (fault === undefined) throw tooDeep(maxDepth);
  return { fault: textNestsDeeper(text, maxDepth) ? `${fault}, and is nested too deeply` : fault };
}
