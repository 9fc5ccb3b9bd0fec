import { inspect } from 'node:util';
import * as is from './checks';
import { isRecord, safeGet, shorten } from './values';

function isRequest(value: unknown): boolean {
  return isRecord(safeGet(value, 'res')) && isRecord(safeGet(value, 'headers'));
}

/** Throws unless the value passes, naming the function, the subject, the fix and the value. */
export function checkValue(owner: string, subject: string, value: unknown, check: is.Check): void {
  if (check.test(value)) return;
  // Express calls a factory that was mounted uncalled with the request.
  if (isRequest(value)) {
    throw new TypeError(`${owner}: it was mounted without being called; write ${owner}(...), not ${owner}`);
  }
  const shown = shorten(inspect(value, { depth: 1, breakLength: Infinity }), 80);
  throw new TypeError(`${owner}: ${subject} must be ${check.expected}, got ${shown}`);
}

function unknownOptionError(owner: string, key: string, knownKeys: readonly string[]): TypeError {
  const advice = knownKeys.length > 0 ? `use ${knownKeys.join(', ')}` : 'it takes none';
  return new TypeError(`${owner}: unknown option "${key}"; ${advice}`);
}

/** Throws on an unknown key or a wrong value. An option set to `undefined` counts as not given. */
export function checkOptions(
  owner: string,
  options: unknown,
  checks: Readonly<Record<string, is.Check>>,
  required: readonly string[] = [],
): void {
  checkValue(owner, 'options', options, is.plainObject);
  const given = options as Record<string, unknown>;
  for (const key of [...Object.keys(given), ...required]) {
    const check = Object.hasOwn(checks, key) ? checks[key] : undefined;
    if (!check) throw unknownOptionError(owner, key, Object.keys(checks));
    if (given[key] !== undefined || required.includes(key)) checkValue(owner, key, given[key], check);
  }
}

/** The options that `checks` knows and that have a value, so that they can be spread over defaults. */
export function pickOptions<Options extends object, Key extends keyof Options>(
  options: Options,
  checks: Readonly<Record<Key, is.Check>>,
): Pick<Options, Key> {
  const entries = Object.entries(options).filter(([key, value]) => key in checks && value !== undefined);
  return Object.fromEntries(entries) as Pick<Options, Key>;
}
