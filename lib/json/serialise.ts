import { randomUUID } from 'node:crypto';
import { isThenable } from '../support/values';
import { describeOpaque } from './opaque';
import { indentSteps } from './scan';
import { explainUnserialisable, type Replacer } from './unserialisable';

/** Indentation may add this many characters, and this many times the body's own length. */
const INDENT_ALLOWANCE = 4 * 1024 * 1024;
const INDENT_GROWTH = 8;

/** Unguessable and never sent, so no string from a user can pass for a source. */
const SOURCE_MARK = `json-source-${randomUUID()}:`;
const MARKED_SOURCE = new RegExp(`"${SOURCE_MARK}([^"]*)"`, 'g');

/**
 * The value if it serialises back to `source`, else a token that `serialise` writes as `source`.
 * `JSON.rawJSON` would do this, but needs Node 21 and takes no objects.
 */
export function exactJson(source: string, value: unknown): unknown {
  if (value !== undefined && JSON.stringify(value) === source) return value;
  return { toJSON: () => SOURCE_MARK + Buffer.from(source, 'utf16le').toString('base64') };
}

function stringify(name: string, value: unknown, replacer?: Replacer, gap?: string): string | undefined {
  try {
    return JSON.stringify(value, replacer as undefined, gap);
  } catch (cause) {
    throw new Error(`The answer cannot be sent as JSON: ${explainUnserialisable(name, value, replacer)}`, {
      cause,
    });
  }
}

/**
 * Readies the app's own data for a format. The `json replacer` is applied here and not to the whole body,
 * where it could rename or drop the envelope's fields.
 */
export function prepareData(name: string, value: unknown, replacer: Replacer | undefined): unknown {
  if (isThenable(value)) {
    // Its rejection would otherwise end the process.
    value.then(undefined, () => undefined);
    throw new TypeError(`The ${name} is a promise; await it first, since JSON sees nothing of a Promise`);
  }
  if (typeof value === 'function' || typeof value === 'symbol') {
    throw new TypeError(`The ${name} is a ${typeof value}, which JSON cannot hold`);
  }
  if (name === 'payload' && describeOpaque(value)) {
    const problem = describeOpaque(
      typeof replacer === 'function' ? replacer.call({ '': value }, '', value) : value,
    );
    if (problem) throw new TypeError(`The payload ${problem}`);
  }
  const source = replacer ? stringify(name, value, replacer) : undefined;
  return source === undefined ? (replacer ? undefined : value) : exactJson(source, JSON.parse(source));
}

/** Deep data that a caller stored, at an indent that a caller picks, could grow a thousandfold. */
function isSafeToIndent(compact: string, indent: number): boolean {
  return indentSteps(compact) * indent <= INDENT_ALLOWANCE + INDENT_GROWTH * compact.length;
}

function stringifyIndented(body: unknown, indent: number): string | undefined {
  if (indent <= 10) return stringify('', body, undefined, indent === 1 ? '\t' : ' '.repeat(indent));
  // JSON.stringify stops at ten spaces. A raw tab can only be indentation, so wider steps replace tabs.
  return stringify('', body, undefined, '\t')?.split('\t').join(' '.repeat(indent));
}

/** A body as JSON text, or undefined if there is none. `indent` is Fossil's: 1 is a tab, more is spaces. */
export function serialise(body: unknown, indent: number, hasSources: boolean): string | undefined {
  let json = stringify('', prepareData('body', body, undefined));
  if (json && indent > 0 && isSafeToIndent(json, indent)) json = stringifyIndented(body, indent);
  if (!hasSources) return json;
  return json?.replace(MARKED_SOURCE, (_match, source: string) =>
    Buffer.from(source, 'base64').toString('utf16le'),
  );
}
