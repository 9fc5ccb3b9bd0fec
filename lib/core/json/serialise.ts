import { randomUUID } from 'node:crypto';
import {
  dottedPath,
  ignoreRejection,
  isPlainObject,
  isRecord,
  isThenable,
  safeGet,
  shorten,
} from '../support/values';
import { ignoreFailuresIn } from './ignore-failures';
import { indentSteps } from './scan';

/** What to send in place of a value whose contents JSON cannot see, by the value's type. */
const ADVICE_BY_TYPE: Readonly<Record<string, string | undefined>> = {
  Map: 'send Object.fromEntries(map)',
  Set: 'send [...set]',
  stream: 'return it from respond after res.type(), or pipe it into res',
  ReadableStream: 'return it from respond after res.type(), or pipe it into res',
  Generator: 'collect it into an array first',
  AsyncGenerator: 'collect it into an array first',
  Response: 'send await response.json()',
};

function typeOf(value: Readonly<Record<string, unknown>>): string {
  const isStream = typeof value.pipe === 'function' && typeof value.on === 'function';
  return isStream ? 'stream' : Object.prototype.toString.call(value).slice(8, -1);
}

/** Whether a value holds data that JSON cannot see, as a Map, a Set, a stream or a generator does. */
export function isOpaqueContainer(value: unknown): boolean {
  return (
    isRecord(value) && typeof value.toJSON !== 'function' && Object.hasOwn(ADVICE_BY_TYPE, typeOf(value))
  );
}

/**
 * Says why a value would be sent as `{}` or as its internal fields, as a Map or a stream would. It looks at the
 * top level only.
 */
export function describeOpaque(value: unknown): string | undefined {
  if (!isRecord(value) || typeof value.toJSON === 'function') return undefined;
  const type = typeOf(value);
  if (type === 'Object' || ['Number', 'String', 'Boolean'].includes(type)) return undefined;
  if (!ADVICE_BY_TYPE[type] && Object.keys(value).length > 0) return undefined;
  return `is a ${type}, whose contents JSON cannot see; ${ADVICE_BY_TYPE[type] ?? 'turn it into plain data first'}`;
}

/** Express's `json replacer` setting. */
export type Replacer =
  ((this: unknown, key: string, value: unknown) => unknown) | readonly (string | number)[];

const MAX_DEPTH = 1000;

/** Names the field that made `JSON.stringify` throw, which its own message does not. */
function explainUnserialisable(name: string, root: unknown, replacer: Replacer | undefined): string {
  const path: (string | number)[] = name ? [name] : [];
  const ancestors = new Set<unknown>();

  /** Leaves `path` at the field, if it finds one. */
  function visit(holder: unknown, key: string): string | undefined {
    let value = (holder as Record<string, unknown>)[key];
    const toJSON = safeGet(value, 'toJSON');
    if (typeof toJSON === 'function') value = toJSON.call(value, key);
    if (typeof replacer === 'function') value = replacer.call(holder, key, value);

    if (typeof value === 'bigint') return 'is a BigInt';
    if (typeof value !== 'object' || value === null) return undefined;
    if (ancestors.has(value)) return 'closes a cycle';
    if (ancestors.size > MAX_DEPTH) return 'is nested too deeply';
    ancestors.add(value);
    for (const childKey of Object.keys(value)) {
      path.push(Array.isArray(value) ? Number(childKey) : childKey);
      const problem = visit(value, childKey);
      if (problem) return problem;
      path.pop();
    }
    ancestors.delete(value);
    return undefined;
  }

  let problem: string;
  try {
    problem = visit({ '': root }, '') ?? 'failed to serialise';
  } catch {
    problem = 'threw when it was read';
  }
  return `${shorten(dottedPath(path), 200) || 'the payload'} ${problem}`;
}

/** Indentation may add this many characters, and this many times the body's own length. */
const INDENT_ALLOWANCE = 4 * 1024 * 1024;
const INDENT_GROWTH = 8;

/**
 * Starts a placeholder for JSON that is to be written as it is. It is random and never sent, so no user's string
 * can pass for one.
 */
const SOURCE_MARK = `json-source-${randomUUID()}:`;
const MARKED_SOURCE = new RegExp(`"${SOURCE_MARK}([^"]*)"`, 'g');

/**
 * Makes `serialise` write exactly the JSON in `source`, such as an integer that is too long for a number. It returns the
 * value if that serialises to `source`, and otherwise a placeholder.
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
    ignoreFailuresIn(value);
    throw new Error(`The answer cannot be sent as JSON: ${explainUnserialisable(name, value, replacer)}`, {
      cause,
    });
  }
}

/** A value as a client would read it after `res.json`. */
export function throughJson(value: unknown, replacer: Replacer): unknown {
  const source = stringify('payload', value, replacer);
  return source === undefined ? undefined : JSON.parse(source);
}

/** A payload that is made of what the `json replacer` gave, and must not go through the replacer a second time. */
export class ReplacedPayload {
  constructor(readonly value: unknown) {}
}

function isJsonType(value: unknown): boolean {
  if (typeof value !== 'object') return typeof value !== 'bigint';
  return value === null || Array.isArray(value) || isPlainObject(value);
}

/** The replacer for only those values that cannot have come out of JSON, such as a date or a bigint that a schema made. */
function forOtherTypes(replacer: Replacer | undefined): Replacer | undefined {
  if (typeof replacer !== 'function') return replacer;
  return function replaceOtherTypes(key, value) {
    return isJsonType(safeGet(this, key)) ? value : replacer.call(this, key, value);
  };
}

/**
 * Readies the app's own data for a format. The `json replacer` is applied here and not to the whole body,
 * where it could rename or drop the envelope's fields.
 */
export function prepareData(name: string, value: unknown, replacer: Replacer | undefined): unknown {
  if (value instanceof ReplacedPayload) return prepareData(name, value.value, forOtherTypes(replacer));
  if (isThenable(value)) {
    ignoreRejection(value);
    throw new TypeError(`The ${name} is a promise; await it first, since JSON sees nothing of a Promise`);
  }
  if (typeof value === 'function' || typeof value === 'symbol') {
    throw new TypeError(`The ${name} is a ${typeof value}, which JSON cannot hold`);
  }
  if (name === 'payload' && describeOpaque(value)) {
    ignoreFailuresIn(value);
    const problem = describeOpaque(
      typeof replacer === 'function' ? replacer.call({ '': value }, '', value) : value,
    );
    if (problem) throw new TypeError(`The payload ${problem}`);
  }
  if (!replacer) return value;
  const source = stringify(name, value, replacer);
  return source === undefined ? undefined : exactJson(source, JSON.parse(source));
}

/**
 * A client can store deeply nested data and then ask for a wide indent, which could make the body a thousand times
 * larger.
 */
function isSafeToIndent(compact: string, indent: number): boolean {
  return indentSteps(compact) * indent <= INDENT_ALLOWANCE + INDENT_GROWTH * compact.length;
}

function stringifyIndented(body: unknown, indent: number): string | undefined {
  if (indent <= 10) return stringify('', body, undefined, indent === 1 ? '\t' : ' '.repeat(indent));
  // JSON.stringify stops at ten spaces. A raw tab can only be indentation, so wider steps replace tabs.
  return stringify('', body, undefined, '\t')?.split('\t').join(' '.repeat(indent));
}

/**
 * A body as a JSON string, or undefined if there is none. `indent` is Fossil's: 1 is a tab, more is spaces.
 * The placeholders are those of `exactJson`.
 */
export function serialise(body: unknown, indent: number, mayHavePlaceholders: boolean): string | undefined {
  let json = stringify('', prepareData('body', body, undefined));
  if (json && indent > 0 && isSafeToIndent(json, indent)) json = stringifyIndented(body, indent);
  if (!mayHavePlaceholders) return json;
  return json?.replace(MARKED_SOURCE, (_match, source: string) =>
    Buffer.from(source, 'base64').toString('utf16le'),
  );
}
