/* eslint-disable no-control-regex -- JSON's grammar names the control characters */
const SPACE = /[ \t\n\r]*/y;
/** All white space has this code or a lower one. */
const CODE_OF_SPACE = 0x20;
const SCALAR = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const PLAIN_RUN = /[^"\\\x00-\x1f]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/**
 * Numbers, literals and plain strings, each with its comma. Taking many at once speeds up the "syntax error" among the bad
 * bodies. The bound keeps the pattern's own stack small.
 */
const SIMPLE_ITEMS = new RegExp(`(?:${SPACE.source}(?:${SCALAR.source}|"${PLAIN_RUN.source}"),){0,99}`, 'y');

/**
 * The index at which a string stops being JSON, or -1 if it is JSON.
 * `JSON.parse` gives a position for some syntax errors only, and its message quotes the client's data.
 */
export function findSyntaxError(json: string): number {
  // Each `take` function moves this past what it reads, and says whether that was valid.
  let index = 0;
  // The closing brackets that are still due. Recursion in place of this list could overflow the stack.
  const closers: string[] = [];

  function take(pattern: RegExp): boolean {
    pattern.lastIndex = index;
    if (!pattern.test(json)) return false;
    index = pattern.lastIndex;
    return true;
  }

  /** Takes white space, and then this character if it is next. */
  function takeCharacter(character: string): boolean {
    if (json.charCodeAt(index) <= CODE_OF_SPACE) take(SPACE);
    if (json[index] !== character) return false;
    index += 1;
    return true;
  }

  /** Takes what follows a string's opening quote. */
  function takeRestOfString(): boolean {
    do take(PLAIN_RUN);
    while (take(ESCAPE));
    return json[index] === '"' && takeCharacter('"');
  }

  function takeKeyAndColon(): boolean {
    return takeCharacter('"') && takeRestOfString() && takeCharacter(':');
  }

  function takeScalar(): boolean {
    return takeCharacter('"') ? takeRestOfString() : take(SCALAR);
  }

  /** Takes an opening bracket if one is next, and returns the bracket that must close it. */
  function takeOpeningBracket(): string | undefined {
    if (takeCharacter('{')) return '}';
    return takeCharacter('[') ? ']' : undefined;
  }

  /** Takes the closing brackets after a value, up to a comma or until none is open. */
  function takeEndOfValue(): boolean {
    for (let closer = closers.at(-1); closer; closer = closers.at(-1)) {
      if (takeCharacter(',')) return true;
      if (!takeCharacter(closer)) return false;
      closers.pop();
    }
    return true;
  }

  /** Takes one whole value. */
  function takeValue(): boolean {
    do {
      const dueCloser = closers.at(-1);
      if (dueCloser === ']') take(SIMPLE_ITEMS);
      if (dueCloser === '}' && !takeKeyAndColon()) return false;

      const closer = takeOpeningBracket();
      // An empty array or object is complete at once, as a scalar is.
      const isComplete = closer ? takeCharacter(closer) : takeScalar();
      if (closer && !isComplete) closers.push(closer);
      else if (!isComplete || !takeEndOfValue()) return false;
    } while (closers.length > 0);
    return true;
  }

  if (!takeValue()) return index;
  take(SPACE);
  return index === json.length ? -1 : index;
}

/** Names what JavaScript allows and JSON does not, if that is what stands at this index. */
function hintAt(json: string, index: number): string {
  const next = json.slice(index, index + 10);
  if (/^\/[/*]/.test(next)) return '; JSON has no comments';
  if (/^(?:NaN|-?Infinity|undefined)\b/.test(next)) return '; JSON has no NaN, Infinity or undefined';
  if (/^['\u2018-\u201d]/.test(next)) return '; JSON needs straight double quotes';
  const closesAfterComma = /^[\]}]/.test(next) && json.slice(0, index).trimEnd().endsWith(',');
  return closesAfterComma ? '; JSON has no trailing commas' : '';
}

function lineAndColumn(json: string, index: number): string {
  const before = json.slice(0, index);
  return `line ${before.split('\n').length}, column ${index - before.lastIndexOf('\n')}`;
}

/** An invisible or typographic character is hard to spot, so it is named by its code point. */
function describeCharacter(codePoint: number | undefined): string {
  if (codePoint === undefined) return 'end';
  const isPrintableAscii = codePoint >= 0x20 && codePoint <= 0x7e;
  return isPrintableAscii
    ? 'character'
    : `character U+${codePoint.toString(16).toUpperCase().padStart(4, '0')}`;
}

/** Says where a body stops being JSON, without repeating any of it. Undefined if it is JSON. */
export function describeSyntaxError(json: string): string | undefined {
  const index = findSyntaxError(json);
  if (index < 0) return undefined;
  const what = describeCharacter(json.codePointAt(index));
  const where = `position ${index} (${lineAndColumn(json, index)})`;
  return `The body is not valid JSON: unexpected ${what} at ${where}${hintAt(json, index)}`;
}
