// Answers questions about JSON from its source, without parsing it.

export const QUOTE = 0x22;
export const COMMA = 0x2c;
export const COLON = 0x3a;
const BACKSLASH = 0x5c;

export const isOpeningBracket = (code: number): boolean => code === 0x5b || code === 0x7b;
export const isClosingBracket = (code: number): boolean => code === 0x5d || code === 0x7d;

/** Whether an odd number of backslashes stands before this index. */
function isEscaped(json: string, index: number): boolean {
  let backslashes = 0;
  while (json.charCodeAt(index - backslashes - 1) === BACKSLASH) backslashes += 1;
  return backslashes % 2 === 1;
}

/** The index of the quote that ends the string starting at `start`, or the source's length if none does. */
export function stringEnd(json: string, start: number): number {
  let quote = json.indexOf('"', start + 1);
  while (quote >= 0 && isEscaped(json, quote)) quote = json.indexOf('"', quote + 1);
  return quote < 0 ? json.length : quote;
}

/** Whether arrays and objects nest deeper than `limit`. It runs before the parser would allocate them. */
export function textNestsDeeper(json: string, limit: number): boolean {
  let depth = 0;
  for (let index = 0; index < json.length; index += 1) {
    const code = json.charCodeAt(index);
    if (code === QUOTE) index = stringEnd(json, index);
    else if (isClosingBracket(code)) depth -= 1;
    else if (isOpeningBracket(code)) depth += 1;
    if (depth > limit) return true;
  }
  return false;
}

/** At least as many steps as indenting this JSON would add, over all its lines. */
export function indentSteps(json: string): number {
  let depth = 0;
  let steps = 0;
  for (let index = 0; index < json.length; index += 1) {
    const code = json.charCodeAt(index);
    if (code === QUOTE) index = stringEnd(json, index);
    else if (code === COMMA) steps += depth;
    else if (isOpeningBracket(code) || isClosingBracket(code)) {
      depth += isOpeningBracket(code) ? 1 : -1;
      steps += depth;
    }
  }
  return steps;
}

export function unescapeKey(key: string): string {
  return key.includes('\\') ? (JSON.parse(`"${key}"`) as string) : key;
}

const STRING_OR_SPACE = /("[^"\\]*(?:\\.[^"\\]*)*")|[ \t\n\r]+/g;

/**
 * The source of a top-level property's value, without white space, from the source of a valid JSON object.
 * Of repeated keys the last counts, as in `JSON.parse`.
 */
export function propertySource(json: string, name: string): string | undefined {
  let source: string | undefined;
  let depth = 0;
  // The quotes of the last string, which is a key if a colon follows it.
  let keyStart = 0;
  let keyEnd = 0;
  // It is -1 outside the value that is wanted.
  let valueStart = -1;
  for (let index = 0; index < json.length; index += 1) {
    const code = json.charCodeAt(index);
    if (code === QUOTE) {
      keyStart = index;
      keyEnd = stringEnd(json, index);
      index = keyEnd;
    } else if (isOpeningBracket(code)) {
      depth += 1;
    } else if (depth === 1 && code === COLON) {
      if (unescapeKey(json.slice(keyStart + 1, keyEnd)) === name) valueStart = index + 1;
    } else if (code === COMMA || isClosingBracket(code)) {
      if (depth === 1 && valueStart >= 0) {
        source = json.slice(valueStart, index);
        valueStart = -1;
      }
      if (code !== COMMA) depth -= 1;
    }
  }
  return source?.replace(STRING_OR_SPACE, '$1');
}
