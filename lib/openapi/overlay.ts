import { STATUS_CODES } from 'node:http';
import { isPlainObject, isRecord, mapValues, safeGet } from '../core/support/values';
import type { Schema, Side } from '../extensions/schemas/adapter';
import { aSchema } from '../extensions/schemas/adapters';
import type { Context } from './context';

type Members = Record<string, unknown>;

/** Objects whose keys are names of the app's choosing, and not OpenAPI's own words. */
const NAMED = /^(?:paths|responses|headers|content|encoding|examples|links|schemas|properties)$/;

/** Members that replace the generated one whole, and are not merged. A `null` inside one is data. */
const WHOLE = /^(?:schema|itemSchema|example|value|default|const|x-.*)$/;

/** Replaces the app's own schemas, wherever they stand, with their JSON Schemas. */
export function withJsonSchemas(own: unknown, convert: Context['convert'], side: Side = 'input'): unknown {
  // What a converter has made may pass for a schema too.
  if (aSchema.test(own) && !safeGet(own, '$schema')) return convert(own as Schema, side);
  if (Array.isArray(own)) return own.map((item) => withJsonSchemas(item, convert, side));
  if (!isPlainObject(own)) return own;
  return mapValues(own, (value, key) =>
    withJsonSchemas(value, convert, key === 'responses' || key === 'schemas' ? 'output' : side),
  );
}

function overlayParameters(base: unknown[], own: unknown[]): unknown[] {
  const merged = new Map<string, unknown>();
  for (const parameter of [...base, ...own]) {
    const { name, in: place, $ref } = parameter as Members;
    const key = JSON.stringify([place === 'header' ? String(name).toLowerCase() : name, place, $ref]);
    merged.set(key, overlay(merged.get(key), parameter));
  }
  return [...merged.values()];
}

/** What of a generated object is left for the app's own to be laid over. */
function groundFor(base: unknown, key: string, parent: string): Members {
  if (!isRecord(base))
    return parent === 'responses' ? { description: STATUS_CODES[key] ?? 'Any other answer' } : {};
  if (key !== 'content') return base;
  // An open schema only stood for what was not known.
  return Object.fromEntries(
    Object.entries(base).filter(([, media]) => JSON.stringify(media) !== '{"schema":{}}'),
  );
}

/** Lays one part of a document over another. Objects merge, `null` removes, and parameters merge by name and place. */
export function overlay(base: unknown, own: unknown, key = '', parent = ''): unknown {
  if (own === undefined) return base;
  const isWord = !NAMED.test(parent);
  if (own === null) return parent && /^(?:default|const|value)$/.test(key) && isWord ? null : undefined;
  if (key === 'parameters' && Array.isArray(own))
    return overlayParameters(Array.isArray(base) ? base : [], own);
  if (!isPlainObject(own) || safeGet(own, '$ref') || (isWord && WHOLE.test(key))) return own;
  const ground = groundFor(base, key, parent);
  return {
    ...ground,
    ...mapValues(own, (value, name) => overlay(ground[name], value, name, isWord ? key : '*')),
  };
}
