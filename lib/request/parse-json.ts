import { parse, scan } from 'secure-json-parse';
import type { ApiError } from '../errors/api-error';
import { errors } from '../errors/catalogue';
import { describeJsonFault } from '../json/fault';
import { textNestsDeeper } from '../json/scan';

export type Parsed = { value: unknown; fault?: undefined } | { fault: string };

function tooDeep(maxDepth: number): ApiError {
  return errors.InvalidRequest(`The body is nested too deeply; the depth limit is ${maxDepth}`);
}

function forbiddenKey(): ApiError {
  return errors.InvalidRequest('The body has a forbidden key: __proto__, or constructor with a prototype');
}

/** Parses a text, or says why it is not JSON. Throws `InvalidRequest` for JSON that is too deep or poisons a prototype. */
export function parseJson(text: string, maxDepth: number): Parsed {
  const deep = textNestsDeeper(text, maxDepth);
  if (!deep) {
    try {
      // A forbidden key is spelt out, or has an escape. These searches cost less than the library's.
      const isSuspect = /__proto__|prototype/.test(text) || text.includes('\\u');
      return { value: (isSuspect ? parse(text) : JSON.parse(text)) as unknown };
    } catch {
      // The cause is told apart below.
    }
  }
  const fault = describeJsonFault(text);
  if (fault !== undefined) return { fault: deep ? `${fault}, and is nested too deeply` : fault };
  throw deep ? tooDeep(maxDepth) : forbiddenKey();
}

/** Holds a value that another parser made to the same rules. */
export function checkParsed(value: unknown, maxDepth: number): void {
  const isContainer = (item: unknown): item is object => typeof item === 'object' && item !== null;
  let level = [value].filter(isContainer);
  for (let depth = 1; level.length > 0; depth += 1) {
    if (depth > maxDepth) throw tooDeep(maxDepth);
    level = level.flatMap((container) => Object.values(container).filter(isContainer));
  }
  if (isContainer(value) && scan(value, { safe: true }) === null) throw forbiddenKey();
}
