import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { vendorOf } from '../params/run-schema';
import type { ValibotNode } from '../params/shapes/valibot';
import type { ZodNode } from '../params/shapes/zod';
import { isRecord, mapValues, peek } from '../support/values';

export type Side = 'input' | 'output';

/** Gives a JSON Schema for a schema that has none, or something that has a Standard JSON Schema. */
export type ToJsonSchema = (schema: never, side: Side) => object | undefined;

type Node = Record<string, unknown>;

/** Marks a part that a library could not describe. It is an error unless the app's own metadata has filled it in. */
const UNDESCRIBED = 'x-undescribed';
const DATE = { type: 'string', format: 'date-time' };
const NATIVE: Readonly<Record<string, Node | undefined>> = { date: DATE, bigint: { type: 'integer' } };

const ZOD_OPAQUE = /^(?:transform|custom|map|set|symbol|nan|function|void|undefined)$/;
const VALIBOT_KEEPS_TYPE =
  /^(?:trim.*|to_(?:lower_case|upper_case|min_value|max_value)|normalize|brand|flavor|readonly|.*_items)$/;

/** What each library has to be told, so that dates are strings, checks are passed over, and nothing else is. */
const LIBRARY_OPTIONS: Readonly<Record<string, ((side: Side) => Node) | undefined>> = {
  zod: () => ({
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }: { zodSchema: ZodNode; jsonSchema: Node }): void {
      const { type } = zodSchema._zod.def;
      Object.assign(jsonSchema, NATIVE[type] ?? (ZOD_OPAQUE.test(type) && { [UNDESCRIBED]: type }));
    },
  }),
  valibot: (side) => ({
    overrideSchema: ({ valibotSchema }: { valibotSchema: ValibotNode }) =>
      NATIVE[valibotSchema.type] && { ...NATIVE[valibotSchema.type] },
    // Left to itself, it would give a transform's output the type of its input.
    overrideAction({
      valibotAction: { kind, type },
      jsonSchema,
    }: {
      valibotAction: ValibotNode;
      jsonSchema: Node;
    }): Node {
      if (side === 'input' || kind !== 'transformation' || VALIBOT_KEEPS_TYPE.test(type)) return jsonSchema;
      throw new Error(`the output of a ${type} has no known type; end its pipe with a schema`);
    },
  }),
  arktype: () => ({
    fallback({ code, domain, base }: Node): unknown {
      const isCheck = code === 'predicate' || code === 'patternIntersection';
      return NATIVE[String(domain ?? code)] ?? (isCheck ? base : { [UNDESCRIBED]: code });
    },
  }),
};

/** Calls `change` on every schema inside a schema, innermost first. Members that hold data are left alone. */
export function mapSchemas(node: unknown, change: (schema: Node) => Node): unknown {
  if (Array.isArray(node)) return node.map((item) => mapSchemas(item, change));
  if (!isRecord(node)) return node;
  const mapped = Object.entries(node).map(([key, value]) => {
    if (['const', 'enum', 'default', 'examples', 'example'].includes(key)) return [key, value];
    const holdsSchemas =
      isRecord(value) && ['properties', 'patternProperties', '$defs', 'definitions'].includes(key);
    return [
      key,
      holdsSchemas ? mapValues(value, (inner) => mapSchemas(inner, change)) : mapSchemas(value, change),
    ];
  });
  return change(Object.fromEntries(mapped) as Node);
}

function refuseUndescribed({ [UNDESCRIBED]: what, ...schema }: Node): Node {
  if (typeof what !== 'string' || ['type', '$ref', 'anyOf', 'oneOf', 'enum'].some((key) => key in schema))
    return schema;
  throw new Error(
    `JSON Schema cannot say what a ${what} is; pipe it into a schema, or give it a type in its metadata`,
  );
}

/** A schema's JSON Schema, for what a client sends or for what it gets. */
export function convertSchema(
  schema: StandardSchemaV1,
  side: Side,
  toJsonSchema: ToJsonSchema | undefined,
): Node {
  const vendor = vendorOf(schema);
  const source = 'jsonSchema' in schema['~standard'] ? schema : toJsonSchema?.(schema as never, side);
  if (!source)
    throw new Error(`this ${vendor} schema has no JSON Schema; supply one with the toJsonSchema option`);
  const { jsonSchema } = (peek(source, '~standard') ?? {}) as Partial<StandardJSONSchemaV1.Props>;
  const converted =
    jsonSchema?.[side]({ target: 'draft-2020-12', libraryOptions: LIBRARY_OPTIONS[vendor]?.(side) }) ??
    source;
  return mapSchemas(JSON.parse(JSON.stringify(converted)), refuseUndescribed) as Node;
}
