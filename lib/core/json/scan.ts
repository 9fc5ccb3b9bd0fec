const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
const BACKSLASH = 0x5c;

const opens = (code: number): boolean => code === 0x5b || code === 0x7b;
const closes = (code: number): boolean => code === 0x5d || code === 0x7d;

/** The offset of the quote that ends the string starting at `start`, or the text's length if none does. */
function stringEnd(text: string, start: number): number {
  for (let end = text.indexOf('"', start + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let before = end - 1;
    while (text.charCodeAt(before) === BACKSLASH) before -= 1;
    if ((end - before) % 2 === 1) return end;
  }
  return text.length;
}

/** Whether arrays and objects nest deeper than `limit`. It runs before the parser would allocate them. */
export function textNestsDeeper(text: string, limit: number): boolean {
  if (text.length <= limit) return false;
  let depth = 0;
  for (let at = 0; at < text.length; at += 1) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = stringEnd(text, at);
    else if (closes(code)) depth -= 1;
    else if (opens(code) && ++depth > limit) return true;
  }
  return false;
}

/** At least as many steps as indenting this JSON text would add, over all its lines. */
export function indentSteps(json: string): number {
  let depth = 0;
  let steps = 0;
  for (let at = 0; at < json.length; at += 1) {
    const code = json.charCodeAt(at);
    if (code === QUOTE) at = stringEnd(json, at);
    else if (code === COMMA) steps += depth;
    else if (opens(code)) steps += ++depth;
    else if (closes(code)) steps += --depth;
  }
  return steps;
}

/**
 * The source of a top-level member's value, without white space, from a text that is a valid JSON object.
 * Of repeated keys the last counts, as in `JSON.parse`.
 */
export function memberSource(text: string, name: string): string | undefined {
  let source: string | undefined;
  let depth = 0;
  let keyStart = 0;
  let keyEnd = 0;
  let valueStart = -1;
  for (let at = 0; at < text.length; at += 1) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      keyStart = at;
      keyEnd = at = stringEnd(text, at);
    } else if (opens(code)) {
      depth += 1;
    } else if (depth === 1 && code === COLON) {
      const key = text.slice(keyStart + 1, keyEnd);
      if ((key.includes('\\') ? JSON.parse(`"${key}"`) : key) === name) valueStart = at + 1;
    } else if (code === COMMA || closes(code)) {
      if (depth === 1 && valueStart >= 0) {
        source = text.slice(valueStart, at);
        valueStart = -1;
      }
      if (code !== COMMA) depth -= 1;
    }
  }
  return source?.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|[ \t\n\r]+/g, '$1');
}
