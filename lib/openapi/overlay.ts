// Merges what the app has written by hand into what was generated from its routes.

import { STATUS_CODES } from 'node:http';
import { isPlainObject, isRecord, mapValues, safeGet } from '../core/support/values';
import type { Schema, Side } from '../extensions/schemas/adapter';
import { aSchema } from '../extensions/schemas/adapters';
import type { Context } from './context';

type Properties = Record<string, unknown>;

/** The keys inside these objects are names that the app chose, and not OpenAPI's keywords. */
const HOLDS_NAMES = /^(?:paths|responses|headers|content|encoding|examples|links|schemas|properties)$/;

/** The app's value for these keywords replaces the generated one, and is not merged into it. */
const REPLACED_WHOLE = /^(?:schema|itemSchema|example|value|default|const|x-.*)$/;

/** For these keywords `null` is a value. For any other key it removes what was generated. */
const MAY_BE_NULL = /^(?:default|const|value)$/;

/** Stands for a parent whose key is a name, so that a name such as `content` is not taken for the keyword. */
const ANY_NAME = '*';

/** Copies a piece of a document, with the app's schemas replaced by their JSON Schemas wherever they stand. */
export function withJsonSchemas(value: unknown, convert: Context['convert'], side: Side = 'input'): unknown {
  // A converter's result may pass for a library's schema too, but it has `$schema`.
  const isLibrarySchema = aSchema.test(value) && !safeGet(value, '$schema');
  if (isLibrarySchema) return convert(value as Schema, side);
  if (Array.isArray(value)) return value.map((item) => withJsonSchemas(item, convert, side));
  if (!isPlainObject(value)) return value;
  return mapValues(value, (inner, key) => {
    const describesOutput = key === 'responses' || key === 'schemas';
    return withJsonSchemas(inner, convert, describesOutput ? 'output' : side);
  });
}

function identityOfParameter(parameter: unknown): string {
  const { name, in: location, $ref } = parameter as Properties;
  const comparableName = location === 'header' ? String(name).toLowerCase() : name;
  return JSON.stringify([comparableName, location, $ref]);
}

function overlayParameters(base: unknown, overrides: readonly unknown[]): unknown[] {
  const baseParameters: unknown[] = Array.isArray(base) ? base : [];
  const merged = new Map<string, unknown>();
  for (const parameter of [...baseParameters, ...overrides]) {
    const identity = identityOfParameter(parameter);
    merged.set(identity, overlay(merged.get(identity), parameter));
  }
  return [...merged.values()];
}

/** A generated media type with an empty schema only stood for a body that was not known. */
function withoutPlaceholders(content: Properties): Properties {
  const described = Object.entries(content).filter(([, media]) => JSON.stringify(media) !== '{"schema":{}}');
  return Object.fromEntries(described);
}

/** The properties that the app's own are merged into. */
function startingProperties(base: unknown, key: string, parentKey: string): Properties {
  if (isRecord(base)) return key === 'content' ? withoutPlaceholders(base) : base;
  // OpenAPI requires a description, also of a response that the app adds.
  if (parentKey === 'responses') return { description: STATUS_CODES[key] ?? 'Any other answer' };
  return {};
}

/**
 * Lays `override` over `base`. Objects merge, `null` removes, and parameters merge by name and location.
 * `key` and `parentKey` say where the two values stand in the document.
 */
export function overlay(base: unknown, override: unknown, key = '', parentKey = ''): unknown {
  if (override === undefined) return base;
  const isKeyword = !HOLDS_NAMES.test(parentKey);
  if (override === null) {
    const isNestedKeyword = isKeyword && parentKey !== '';
    return isNestedKeyword && MAY_BE_NULL.test(key) ? null : undefined;
  }
  if (key === 'parameters' && Array.isArray(override)) return overlayParameters(base, override);
  if (!isPlainObject(override) || safeGet(override, '$ref')) return override;
  if (isKeyword && REPLACED_WHOLE.test(key)) return override;

  const properties = startingProperties(base, key, parentKey);
  const merged = mapValues(override, (value, innerKey) =>
    overlay(properties[innerKey], value, innerKey, isKeyword ? key : ANY_NAME),
  );
  return { ...properties, ...merged };
}
