/* eslint-disable no-control-regex -- JSON's grammar names the control characters */
const SPACE = /[ \t\n\r]*/y;
const SCALAR = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const PLAIN_RUN = /[^"\\\x00-\x1f]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/**
 * The offset at which a text stops being JSON, or -1 if it is JSON.
 * `JSON.parse` gives a position for some faults only, and quotes the text around them.
 */
export function findJsonFault(text: string): number {
  let at = 0;
  const take = (pattern: RegExp): boolean => {
    pattern.lastIndex = at;
    if (!pattern.test(text)) return false;
    at = pattern.lastIndex;
    return true;
  };
  const takeMark = (mark: string): boolean => {
    take(SPACE);
    if (text[at] !== mark) return false;
    at += 1;
    return true;
  };
  const takeStringRest = (): boolean => {
    do take(PLAIN_RUN);
    while (take(ESCAPE));
    return text[at] === '"' && takeMark('"');
  };

  const closers: string[] = [];
  for (;;) {
    if (closers.at(-1) === '}' && !(takeMark('"') && takeStringRest() && takeMark(':'))) return at;
    const closer = takeMark('{') ? '}' : takeMark('[') ? ']' : undefined;
    if (closer && !takeMark(closer)) {
      closers.push(closer);
      continue;
    }
    if (!closer && !(takeMark('"') ? takeStringRest() : take(SCALAR))) return at;

    for (;;) {
      const open = closers.at(-1);
      if (open === undefined) return take(SPACE) && at === text.length ? -1 : at;
      if (takeMark(',')) break;
      if (!takeMark(open)) return at;
      closers.pop();
    }
  }
}

/** Names what JavaScript allows and JSON does not, if that is what stands at the fault. */
function hintAt(text: string, at: number): string {
  const next = text.slice(at, at + 10);
  if (/^\/[/*]/.test(next)) return '; JSON has no comments';
  if (/^(?:NaN|-?Infinity|undefined)\b/.test(next)) return '; JSON has no NaN, Infinity or undefined';
  if (/^['\u2018-\u201d]/.test(next)) return '; JSON needs straight double quotes';
  return /^[\]}]/.test(next) && text.slice(0, at).trimEnd().endsWith(',')
    ? '; JSON has no trailing commas'
    : '';
}

/** Says where a text stops being JSON, without repeating any of it. Undefined if it is JSON. */
export function describeJsonFault(text: string): string | undefined {
  const at = findJsonFault(text);
  if (at < 0) return undefined;

  let line = 1;
  let lineStart = 0;
  for (let end = text.indexOf('\n'); end >= 0 && end < at; end = text.indexOf('\n', end + 1)) {
    line += 1;
    lineStart = end + 1;
  }
  const code = text.codePointAt(at);
  // An invisible or typographic character is hard to spot, so it is named.
  const odd = code !== undefined && (code < 0x20 || code > 0x7e);
  const character = odd ? `character U+${code.toString(16).toUpperCase().padStart(4, '0')}` : 'character';
  const what = code === undefined ? 'end' : character;
  return `The body is not valid JSON: unexpected ${what} at position ${at} (line ${line}, column ${at - lineStart + 1})${hintAt(text, at)}`;
}
