// A converted schema keeps the schemas that it reuses under `$defs`. These functions take it apart into those.

import type { JsonSchema } from '../core/formats/json-schema';
import { mapValues } from '../core/support/values';
import { mapSchemas } from './convert-schema';

/** The schemas that one converted schema consists of, by key. Its root has the key `ROOT`. */
export type Definitions = Readonly<Record<string, JsonSchema | undefined>>;

export const ROOT = '';

/** Where a `$ref` leads. */
interface Target {
  readonly key: string;
  /** The JSON Pointer from that definition on. It is empty for the definition as a whole. */
  readonly pointer: string;
}

const LOCAL_REFERENCE = /^#(?:\/(?:\$defs|definitions)\/([^/]+)(?![^/]))?(.*)$/s;

/** Reads a `$ref`. One that leads out of its own schema has no target. */
export function targetOf(reference: unknown): Target | undefined {
  if (typeof reference !== 'string') return undefined;
  const match = LOCAL_REFERENCE.exec(reference);
  if (!match) return undefined;
  const [, escapedKey = ROOT, pointer = ''] = match;
  const key = decodeURIComponent(escapedKey).replaceAll('~1', '/').replaceAll('~0', '~');
  return { key, pointer };
}

/** Replaces the characters that OpenAPI does not allow in the name of a component. */
export function toComponentName(name: string): string {
  return name.replace(/[^\w.-]/g, '_');
}

/**
 * Removes `additionalProperties: false` from one side of an intersection, at every depth, since it would reject the
 * properties of the other sides. `followed` has the definitions on the way here, which ends a recursive schema.
 */
function allowOtherProperties(
  schema: JsonSchema,
  definitions: Definitions,
  followed: readonly unknown[],
): JsonSchema {
  const target = targetOf(schema.$ref);
  const canFollow = target?.pointer === '' && !followed.includes(target.key);
  const resolved = (canFollow ? definitions[target.key] : schema) as JsonSchema;

  const openInner = (inner: unknown): JsonSchema =>
    allowOtherProperties(inner as JsonSchema, definitions, [...followed, target?.key]);
  const opened = mapValues(resolved, (value, keyword) => {
    if (keyword === 'id') return undefined;
    if (keyword === 'additionalProperties' && value === false) return undefined;
    if (['allOf', 'anyOf', 'oneOf'].includes(keyword)) return (value as unknown[]).map(openInner);
    if (keyword === 'properties') return mapValues(value as JsonSchema, openInner);
    return value;
  });

  // A schema that needed no change is kept as it was, so that it keeps its name in the document.
  const isUnchanged = JSON.stringify({ ...resolved, id: undefined }) === JSON.stringify(opened);
  return isUnchanged ? schema : opened;
}

function openIntersections(schema: unknown, definitions: Definitions): unknown {
  return mapSchemas(schema, (node) => {
    const { allOf } = node;
    if (!Array.isArray(allOf) || allOf.length < 2) return node;
    return { ...node, allOf: allOf.map((side: JsonSchema) => allowOtherProperties(side, definitions, [])) };
  });
}

/**
 * Some converters leave a named schema in its place, with an `id`. This moves each of those into `named`, and leaves
 * a reference. The keys are numbered, since two different schemas may have the same id.
 */
function moveNamedSchemas(schema: unknown, named: Record<string, JsonSchema>): unknown {
  return mapSchemas(schema, (node) => {
    const { id, default: defaultValue, ...keywords } = node;
    if (typeof id !== 'string') return node;
    const key = `${toComponentName(id)}#${Object.keys(named).length}`;
    named[key] = keywords;
    return { $ref: `#/$defs/${key}`, default: defaultValue };
  });
}

/** The root of a converted schema, and every schema that it defines or names. */
export function definitionsOf(schema: JsonSchema): Definitions {
  const { $defs, definitions: olderDefs, ...root } = schema;
  const declared: Definitions = {
    ...(($defs ?? olderDefs) as object),
    [ROOT]: { ...root, $schema: undefined },
  };
  const named: Record<string, JsonSchema> = {};
  const rewritten = mapValues(declared, (definition) =>
    moveNamedSchemas(openIntersections(definition, declared), named),
  );
  // Going through JSON leaves out the keywords that are undefined.
  return JSON.parse(JSON.stringify({ ...rewritten, ...named })) as Definitions;
}

/** Copies a schema, with each local `$ref` pointing to where `referenceTo` says that its definition is. */
export function withReferences(schema: unknown, referenceTo: (key: string) => string): JsonSchema {
  return mapSchemas(schema, (node) => {
    const target = targetOf(node.$ref);
    return target ? { ...node, $ref: referenceTo(target.key) + target.pointer } : node;
  }) as JsonSchema;
}

/** A string that is equal for two definitions that mean the same, whatever they and those they refer to are called. */
export function signatureOf(firstKey: string, definitions: Definitions): string {
  const foundKeys = [firstKey];
  function numberOf(key: string): string {
    if (!foundKeys.includes(key)) foundKeys.push(key);
    return String(foundKeys.indexOf(key));
  }

  // Numbering the references of one definition may find more definitions.
  const numbered: JsonSchema[] = [];
  while (numbered.length < foundKeys.length) {
    const nextKey = foundKeys[numbered.length] ?? ROOT;
    numbered.push(withReferences(definitions[nextKey], numberOf));
  }
  return JSON.stringify(numbered);
}
