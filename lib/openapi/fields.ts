import { BOOLEAN, INTEGER, objectSchema, type JsonSchema } from '../core/formats/json-schema';
import type { Param } from '../core/params/spec';
import { groupBy } from '../core/support/values';
import { uniqueBy } from './unique';
import type { Components } from './components';

/** One named input of a route. */
export interface Field {
  readonly name: string;
  readonly schema: JsonSchema;
  readonly required: boolean;
  /** Its entry in `coerceParams` or in a `coerce` option, which may give it aliases and a separator. */
  readonly declared?: Param;
}

/** The types of `coerceParams` that JSON Schema writes differently. */
const TYPE_SCHEMAS: Readonly<Record<string, JsonSchema | undefined>> = {
  int: INTEGER,
  bool: BOOLEAN,
  date: { type: 'string', format: 'date-time' },
  object: { type: 'object', additionalProperties: true },
};

/** The keywords for `min` and `max`, in the types where those limit a length. */
const LENGTH_KEYWORDS: Readonly<Record<string, readonly [string, string] | undefined>> = {
  string: ['minLength', 'maxLength'],
  array: ['minItems', 'maxItems'],
};

function schemaOfType(type: string): JsonSchema {
  return TYPE_SCHEMAS[type] ?? { type };
}

/** The field for one entry of `coerceParams`. */
export function fieldOfParam(declared: Param): Field {
  const { name, type, of: itemType, min, max, oneOf, nullable, required } = declared;
  const [minKeyword, maxKeyword] = LENGTH_KEYWORDS[type] ?? ['minimum', 'maximum'];

  const schema: Record<string, unknown> = { ...schemaOfType(type) };
  if (nullable) schema.type = [schema.type, 'null'];
  if (type === 'array') schema.items = itemType ? schemaOfType(itemType) : {};
  if (Number.isFinite(min)) schema[minKeyword] = min;
  if (Number.isFinite(max)) schema[maxKeyword] = max;
  schema.enum = oneOf && nullable ? [...oneOf, null] : oneOf;
  schema.default = declared.default;
  return { name, schema, required, declared };
}

interface ObjectKeywords {
  properties?: Record<string, JsonSchema>;
  required?: string[];
  allOf?: JsonSchema[];
  anyOf?: JsonSchema[];
  oneOf?: JsonSchema[];
}

function schemaForAnyOf(fields: readonly Field[]): JsonSchema {
  const schemas = uniqueBy(
    fields.map(({ schema }) => schema),
    (schema) => JSON.stringify(schema),
  );
  const [first] = schemas;
  return first && schemas.length === 1 ? first : { anyOf: schemas };
}

/** The fields of all branches of a union. A field is required only if every branch requires it. */
function fieldsInUnion(branches: readonly JsonSchema[], components: Components): Field[] {
  const fields = branches.flatMap((branch) => fieldsIn(branch, components));
  const byName = groupBy(fields, ({ name }) => name);
  return Object.entries(byName).map(([name, variants]) => ({
    name,
    schema: schemaForAnyOf(variants),
    required: variants.length === branches.length && variants.every(({ required }) => required),
  }));
}

/** The properties of an object's schema, through references, intersections and unions. */
export function fieldsIn(object: JsonSchema, components: Components): Field[] {
  const {
    properties = {},
    required = [],
    allOf = [],
    anyOf,
    oneOf,
  }: ObjectKeywords = components.resolve(object);
  const ownFields = Object.entries(properties).map(([name, schema]) => ({
    name,
    schema,
    required: required.includes(name),
  }));
  return [
    ...ownFields,
    ...allOf.flatMap((side) => fieldsIn(side, components)),
    ...fieldsInUnion(anyOf ?? oneOf ?? [], components),
  ];
}

function schemasByName(fields: readonly Field[]): Record<string, JsonSchema> {
  return Object.fromEntries(fields.map(({ name, schema }) => [name, schema]));
}

export function objectOfFields(fields: readonly Field[]): JsonSchema {
  const required = fields.filter((field) => field.required);
  const optional = fields.filter((field) => !field.required);
  return objectSchema(schemasByName(required), schemasByName(optional));
}
