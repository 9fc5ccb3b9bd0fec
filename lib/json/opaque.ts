import { isRecord } from '../support/values';

/** What to send in place of a value whose contents JSON cannot see, by the value's type. */
const FIXES: Readonly<Record<string, string | undefined>> = {
  Map: 'send Object.fromEntries(map)',
  Set: 'send [...set]',
  stream: 'pipe it into res, or collect it first',
  ReadableStream: 'pipe it into res, or collect it first',
  Generator: 'collect it into an array first',
  AsyncGenerator: 'collect it into an array first',
  Response: 'send await response.json()',
};

/** Says why a value would be sent as `{}`, or as its own machinery, if it would. It looks at the top level only. */
export function describeOpaque(value: unknown): string | undefined {
  if (!isRecord(value) || typeof value.toJSON === 'function') return undefined;
  const isStream = typeof value.pipe === 'function' && typeof value.on === 'function';
  const type = isStream ? 'stream' : Object.prototype.toString.call(value).slice(8, -1);
  if (type === 'Object' || ['Number', 'String', 'Boolean'].includes(type)) return undefined;
  if (!FIXES[type] && Object.keys(value).length > 0) return undefined;
  return `is a ${type}, whose contents JSON cannot see; ${FIXES[type] ?? 'turn it into plain data first'}`;
}
