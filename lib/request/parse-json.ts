import type { ApiError } from '../errors/api-error';
import { errors } from '../errors/catalogue';
import { describeJsonFault } from '../json/fault';
import { textNestsDeeper } from '../json/scan';
import { survey } from '../json/survey';

type Parsed = { value: unknown; hasLargeNumbers: boolean; fault?: undefined } | { fault: string };

/** A longer text is checked for depth before it is parsed, since each level of it takes far more memory than text. */
const PARSED_UNSEEN = 256 * 1024;

function tooDeep(maxDepth: number): ApiError {
  return errors.InvalidRequest(`The body is nested too deeply; the depth limit is ${maxDepth}`);
}

/** Throws `InvalidRequest` for a value that is too deep or poisons a prototype. Says whether it has large numbers. */
export function checkParsed(value: unknown, maxDepth: number): boolean {
  const finding = survey(value, maxDepth);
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
  const value = text.length > PARSED_UNSEEN && textNestsDeeper(text, maxDepth) ? undefined : parse(text);
  if (value !== undefined) return { value, hasLargeNumbers: checkParsed(value, maxDepth) };
  const fault = describeJsonFault(text);
  if (fault === undefined) throw tooDeep(maxDepth);
  return { fault: textNestsDeeper(text, maxDepth) ? `${fault}, and is nested too deeply` : fault };
}
