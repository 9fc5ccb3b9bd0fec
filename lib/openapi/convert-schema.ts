import { isRecord, mapValues } from '../core/support/values';
import { vendorOf, type Schema, type Side } from '../extensions/schemas/adapter';
import { adapterOf } from '../extensions/schemas/adapters';
import { converterOf, UNDESCRIBED } from '../extensions/schemas/json-schema';

/** The app's converter. It returns a JSON Schema, or something that has a Standard JSON Schema. */
type ToJsonSchema = (schema: never, side: Side) => object | undefined;

type SchemaNode = Record<string, unknown>;

/** The value of these keywords is data, even where it looks like a schema. */
const DATA_KEYWORDS = ['const', 'enum', 'default', 'examples', 'example'];

/** The value of these keywords is an object of schemas, whose keys are names and not keywords. */
const NAMING_KEYWORDS = ['properties', 'patternProperties', '$defs', 'definitions'];

const TYPE_KEYWORDS = ['type', '$ref', 'anyOf', 'oneOf', 'enum'];

/** Copies a JSON Schema, with each schema in it replaced by what `change` returns. The innermost comes first. */
export function mapSchemas(node: unknown, change: (schema: SchemaNode) => SchemaNode): unknown {
  const mapInner = (inner: unknown): unknown => mapSchemas(inner, change);
  if (Array.isArray(node)) return node.map(mapInner);
  if (!isRecord(node)) return node;

  const mapped = mapValues(node, (value, keyword) => {
    if (DATA_KEYWORDS.includes(keyword)) return value;
    if (NAMING_KEYWORDS.includes(keyword) && isRecord(value)) return mapValues(value, mapInner);
    return mapInner(value);
  });
  return change(mapped);
}

/** An adapter marks what JSON Schema has no type for. This throws for it, unless the app's metadata gave it a type. */
function rejectUndescribed(node: SchemaNode): SchemaNode {
  const { [UNDESCRIBED]: typeName, ...schema } = node;
  const hasType = TYPE_KEYWORDS.some((keyword) => keyword in schema);
  if (typeof typeName !== 'string' || hasType) return schema;
  throw new Error(
    `JSON Schema cannot say what a ${typeName} is; pipe it into a schema, or give it a type in its metadata`,
  );
}

/** A schema's JSON Schema: of its input for what a client sends, or of its output for what a client gets. */
export function convertSchema(
  schema: Schema,
  side: Side,
  toJsonSchema: ToJsonSchema | undefined,
): SchemaNode {
  const adapter = adapterOf(schema);
  const source = converterOf(schema) ? schema : toJsonSchema?.(schema as never, side);
  if (!source) {
    const library = (vendorOf(schema) as string | undefined) ?? adapter.name;
    throw new Error(`this ${library} schema has no JSON Schema; supply one with the toJsonSchema option`);
  }

  const libraryOptions = adapter.jsonSchemaOptions?.(side);
  const converter = converterOf(source);
  const converted = converter?.[side]({ target: 'draft-2020-12', libraryOptions }) ?? source;

  // A library's `readonly()` only freezes the output, but OpenAPI's `readOnly` tells clients not to send a property.
  // An adapter's options make the converter write it only where the app's metadata does. Without them it has to go.
  const isReadOnlyMeant = Boolean(converter && libraryOptions);
  const dropsReadOnly = side === 'input' && !isReadOnlyMeant;
  return mapSchemas(JSON.parse(JSON.stringify(converted)), (node) => {
    if (dropsReadOnly) delete node.readOnly;
    return rejectUndescribed(node);
  }) as SchemaNode;
}
