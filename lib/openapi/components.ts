import type { JsonSchema } from '../core/formats/json-schema';
import { getOwn, isRecord, mapValues, safeGet } from '../core/support/values';
import type { Side } from '../extensions/schemas/adapter';
import { mapSchemas } from './convert-schema';

const LOCAL_REFERENCE = /^#(?:\/(?:\$defs|definitions)\/([^/]+)(?![^/]))?(.*)$/s;

/** The key of the definition that a reference leads to, which is empty for the root, and the pointer's rest. */
function targetOf(reference: unknown): readonly [key: string, rest: string] | undefined {
  const [match, key = '', rest = ''] =
    (typeof reference === 'string' && LOCAL_REFERENCE.exec(reference)) || [];
  return match ? [decodeURIComponent(key).replaceAll('~1', '/').replaceAll('~0', '~'), rest] : undefined;
}

/** The root of a converted schema under the empty key, and all that it defines or names under the other keys. */
function definitionsOf(schema: JsonSchema): Record<string, JsonSchema | undefined> {
  const { $defs, definitions: older, ...root } = schema;
  const given: JsonSchema = { ...(($defs ?? older) as object), '': { ...root, $schema: undefined } };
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

type Kind = 'schemas' | 'examples' | 'securitySchemes';

function withReferences(schema: unknown, rename: (key: string) => string): JsonSchema {
  return mapSchemas(schema, (node) => {
    const target = targetOf(node.$ref);
    return target ? { ...node, $ref: rename(target[0]) + target[1] } : node;
  }) as JsonSchema;
}

/** The same text for two definitions that say the same, whatever they and those that they refer to are called. */
function signatureOf(start: string, definitions: Readonly<Record<string, unknown>>): string {
  const keys = [start];
  const number = (key: string): string => String(keys.includes(key) ? keys.indexOf(key) : keys.push(key) - 1);
  const parts: unknown[] = [];
  for (const key of keys) parts.push(withReferences(definitions[key], number));
  return JSON.stringify(parts);
}

/** The named parts of one document. Equal parts share a name, and different ones never do. */
export class Components {
  readonly all: Partial<Record<Kind, Record<string, unknown>>> = {};
  private readonly names = new Map<string, string>();

  /** Gives the name of a part. `make` is called only for a new one, after its name is taken, so it may be recursive. */
  name(kind: Kind, wanted: string, signature: string, make: () => unknown): string {
    const key = JSON.stringify([kind, wanted, signature]);
    let name = this.names.get(key);
    if (name !== undefined) return name;
    const parts = (this.all[kind] ??= {});
    const base = wanted.replace(/[^\w.-]/g, '_');
    name = base;
    for (let count = 2; Object.hasOwn(parts, name); count += 1) name = `${base}${count}`;
    this.names.set(key, name);
    parts[name] = undefined;
    parts[name] = make();
    return name;
  }

  refer(kind: Kind, wanted: string, part: unknown): JsonSchema {
    return { $ref: `#/components/${kind}/${this.name(kind, wanted, JSON.stringify(part), () => part)}` };
  }

  /** Moves a schema's definitions here, since `#` means the whole document in OpenAPI, and gives what is left. */
  adopt(schema: JsonSchema, side: Side): JsonSchema {
    const definitions = definitionsOf(schema);
    const rename = (key: string): string => {
      const { $ref, ...beside } = definitions[key] ?? {};
      const alias = Object.keys(beside).length === 0 && targetOf($ref);
      if (alias) return rename(alias[0]) + alias[1];
      const base = key.replace(/#\d+$/, '').replace(/^(?:__schema)?\d*$/, 'Schema');
      // One schema may take less than it gives, so its two sides have a name each.
      const wanted = side === 'input' && !base.endsWith('Input') ? `${base}Input` : base;
      const make = (): unknown => withReferences(definitions[key], rename);
      return `#/components/schemas/${this.name('schemas', wanted, signatureOf(key, definitions), make)}`;
    };
    return withReferences(definitions[''], rename);
  }

  /** Removes from the finished document those of these parts that nothing refers to, such as a query's schema. */
  dropUnused(document: Record<string, unknown>, own: unknown): void {
    const spare = new Map<string, () => string>();
    for (const kind of ['schemas', 'examples'] as const) {
      const parts = safeGet(document.components, kind) as Record<string, unknown>;
      for (const name of Object.keys(this.all[kind] ?? {}).filter(
        (one) => safeGet(parts, one) && !safeGet(safeGet(own, kind), one),
      )) {
        const part = parts[name];
        parts[name] = undefined;
        spare.set(`${kind}/${name}`, () => JSON.stringify((parts[name] = part)));
      }
    }
    // Each part that is put back may refer to more.
    const texts = new Set([JSON.stringify(document)]);
    for (const text of texts) {
      for (const [, key = ''] of text.matchAll(/"#\/components\/(\w+\/[\w.-]+)/g))
        texts.add(spare.get(key)?.() ?? '');
    }
  }

  /** The schema itself, where this is a reference to one of ours. */
  resolve(schema: JsonSchema): JsonSchema {
    const { $ref, ...beside } = schema;
    const target =
      typeof $ref === 'string' && getOwn(this.all.schemas, $ref.replace('#/components/schemas/', ''));
    return isRecord(target) ? { ...this.resolve(target), ...beside } : schema;
  }
}
