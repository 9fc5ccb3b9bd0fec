import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { isRecord, own } from '../support/values';
import type { ParamType } from './convert';

/** What a schema accepts for one parameter. */
export interface Accepted {
  /** Empty where the schema does not say. */
  readonly types: readonly ParamType[];
  /** Strings that it accepts by name, such as the `'all'` beside a number. */
  readonly words: readonly unknown[];
}

export interface SchemaTypes {
  readonly named: ReadonlyMap<string, Accepted>;
  /** For any other name, as in a record. */
  readonly others: Accepted;
}

type Node = Record<string, unknown>;

/** In the order in which a text is tried. */
const TYPES: readonly (readonly [string, ParamType])[] = [
  ['string', 'string'],
  ['number', 'number'],
  ['integer', 'int'],
  ['boolean', 'bool'],
  ['array', 'array'],
  ['object', 'object'],
];

/** Has Zod, ArkType and Valibot, in that order, pass over what JSON Schema cannot say instead of throwing. */
const libraryOptions = {
  unrepresentable: 'any',
  fallback: (context: { base: unknown }): unknown => context.base,
  errorMode: 'ignore',
};

function jsonSchemaOf(schema: StandardSchemaV1): unknown {
  const { jsonSchema } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>;
  try {
    return jsonSchema?.input({ target: 'draft-2020-12', libraryOptions });
  } catch {
    // It then counts as a schema without one, and refuses the strings that it cannot take.
    return undefined;
  }
}

function resolve(reference: unknown, root: unknown): unknown {
  if (typeof reference !== 'string' || !reference.startsWith('#')) return undefined;
  const keys = reference.split('/').slice(1);
  return keys.reduce((holder, key) => own(holder, key.replaceAll('~1', '/').replaceAll('~0', '~')), root);
}

/** The nodes themselves, and all that they refer to or combine. */
function expand(start: readonly unknown[], root: unknown): Node[] {
  const nodes = new Set(start.filter(isRecord));
  for (const node of nodes) {
    const linked = [resolve(node.$ref, root), node.anyOf, node.oneOf, node.allOf].flat();
    for (const next of linked.filter(isRecord)) nodes.add(next);
  }
  return [...nodes];
}

function accepted(nodes: readonly Node[]): Accepted {
  const names = new Set<unknown>();
  const words: unknown[] = [];
  for (const node of nodes) {
    const choices = 'const' in node ? [node.const] : node.enum;
    if (!Array.isArray(choices)) for (const name of [node.type].flat()) names.add(name);
    else {
      words.push(...choices.filter((choice) => typeof choice === 'string'));
      for (const choice of choices)
        if (choice !== null && typeof choice !== 'string') names.add(typeof choice);
    }
  }
  return { types: TYPES.filter(([name]) => names.has(name)).map(([, type]) => type), words };
}

/** Reads the types of the top-level parameters from a schema's Standard JSON Schema, if it has one. */
export function schemaTypes(schema: StandardSchemaV1): SchemaTypes {
  const root = jsonSchemaOf(schema);
  const objects = expand([root], root);
  const acceptedBy = (pick: (node: Node) => unknown): Accepted => accepted(expand(objects.map(pick), root));
  // Valibot and Zod 3 have no JSON Schema, but do show their names.
  const holders = [
    ...objects.map((node) => node.properties),
    own(schema, 'entries'),
    (schema as { shape?: unknown }).shape,
  ];
  const names = holders.filter(isRecord).flatMap((holder) => Object.keys(holder));
  return {
    named: new Map(names.map((name) => [name, acceptedBy((node) => own(node.properties, name))])),
    others: acceptedBy((node) => node.additionalProperties),
  };
}
