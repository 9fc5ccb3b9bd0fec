import type { JsonSchema } from '../formats/json-schema';
import { mapValues } from '../support/values';
import { mapSchemas } from './convert-schema';

const LOCAL_REFERENCE = /^#(?:\/(?:\$defs|definitions)\/([^/]+))?(.*)$/s;

/** The key of the definition that a reference leads to, which is empty for the root, and the pointer's rest. */
export function targetOf(reference: unknown): readonly [key: string, rest: string] | undefined {
  const [match, key = '', rest = ''] =
    (typeof reference === 'string' && LOCAL_REFERENCE.exec(reference)) || [];
  return match ? [decodeURIComponent(key).replaceAll('~1', '/').replaceAll('~0', '~'), rest] : undefined;
}

/** The root of a converted schema under the empty key, and all that it defines or names under the other keys. */
export function definitionsOf({
  $defs,
  definitions: older,
  ...root
}: JsonSchema): Record<string, JsonSchema | undefined> {
  const given: Record<string, unknown> = {
    ...(($defs ?? older) as object),
    '': { ...root, $schema: undefined },
  };
  const named: Record<string, JsonSchema> = {};

  /** A part of an intersection that allows no other member would refuse those of the other parts. */
  function opened(part: JsonSchema, seen: readonly unknown[]): JsonSchema {
    const [key, rest] = targetOf(part.$ref) ?? [];
    const whole = (key === undefined || rest || seen.includes(key) ? part : given[key]) as JsonSchema;
    const inner = (one: unknown): JsonSchema => opened(one as JsonSchema, [...seen, key]);
    const open = mapValues(whole, (value, word) => {
      if (word === 'id' || (word === 'additionalProperties' && value === false)) return undefined;
      if (/^(?:all|any|one)Of$/.test(word)) return (value as unknown[]).map(inner);
      return word === 'properties' ? mapValues(value as JsonSchema, inner) : value;
    });
    // One that was open already keeps its name.
    return JSON.stringify({ ...whole, id: undefined }) === JSON.stringify(open) ? part : open;
  }
  const openParts = (node: Record<string, unknown>): Record<string, unknown> =>
    Array.isArray(node.allOf) && node.allOf.length > 1
      ? { ...node, allOf: node.allOf.map((part: JsonSchema) => opened(part, [])) }
      : node;

  /** Some converters leave a named schema in its place, with an `id`. Two that differ may have the same one. */
  function moveNamed(node: Record<string, unknown>): Record<string, unknown> {
    const { id, default: fallback, ...rest } = node;
    if (typeof id !== 'string') return node;
    const key = `${id.replace(/[^\w.-]/g, '_')}#${Object.keys(named).length}`;
    named[key] = rest;
    return { $ref: `#/$defs/${key}`, default: fallback };
  }
  const moved = mapValues(given, (one) => mapSchemas(mapSchemas(one, openParts), moveNamed) as JsonSchema);
  return JSON.parse(JSON.stringify({ ...moved, ...named })) as Record<string, JsonSchema>;
}
