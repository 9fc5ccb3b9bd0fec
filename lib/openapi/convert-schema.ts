import { isRecord, mapValues } from '../core/support/values';
import { vendorOf, type Schema, type Side } from '../extensions/schemas/adapter';
import { adapterOf } from '../extensions/schemas/adapters';
import { converterOf, UNDESCRIBED } from '../extensions/schemas/json-schema';

/** Gives a JSON Schema for a schema that has none, or something that has a Standard JSON Schema. */
type ToJsonSchema = (schema: never, side: Side) => object | undefined;

type Node = Record<string, unknown>;

/** Calls `change` on every schema inside a schema, innermost first. Members that hold data are left alone. */
export function mapSchemas(node: unknown, change: (schema: Node) => Node): unknown {
  if (Array.isArray(node)) return node.map((item) => mapSchemas(item, change));
  if (!isRecord(node)) return node;
  const mapped = Object.entries(node).map(([key, value]) => {
    if (['const', 'enum', 'default', 'examples', 'example'].includes(key)) return [key, value];
    const holdsSchemas =
      isRecord(value) && ['properties', 'patternProperties', '$defs', 'definitions'].includes(key);
    const mapInner = (inner: unknown): unknown => mapSchemas(inner, change);
    return [key, holdsSchemas ? mapValues(value, mapInner) : mapInner(value)];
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
export function convertSchema(schema: Schema, side: Side, toJsonSchema: ToJsonSchema | undefined): Node {
  const adapter = adapterOf(schema);
  const source = converterOf(schema) ? schema : toJsonSchema?.(schema as never, side);
  const name = (vendorOf(schema) as string | undefined) ?? adapter.name;
  if (!source)
    throw new Error(`this ${name} schema has no JSON Schema; supply one with the toJsonSchema option`);
  const libraryOptions = adapter.jsonSchemaOptions?.(side);
  const converter = converterOf(source);
  const converted = converter?.[side]({ target: 'draft-2020-12', libraryOptions }) ?? source;
  // A schema's `readonly` freezes its output, but in OpenAPI it would tell clients not to send the property. An adapter
  // with options for the converter tells that from the app's own metadata. In any other JSON Schema they look alike.
  const dropsReadOnly = side === 'input' && !(converter && libraryOptions);
  return mapSchemas(JSON.parse(JSON.stringify(converted)), (node) => {
    if (dropsReadOnly) delete node.readOnly;
    return refuseUndescribed(node);
  }) as Node;
}
