import { BOOLEAN, INTEGER, objectSchema, type JsonSchema } from '../core/formats/json-schema';
import type { Param } from '../core/params/spec';
import * as is from '../core/support/checks';
import { groupBy, isRecord } from '../core/support/values';
import { Components } from './components';

/** One named input of a route. */
export interface Field {
  readonly name: string;
  readonly schema: JsonSchema;
  readonly required: boolean;
  readonly declared?: Param;
}

const TYPE_SCHEMAS: Readonly<Record<string, JsonSchema | undefined>> = {
  int: INTEGER,
  bool: BOOLEAN,
  date: { type: 'string', format: 'date-time' },
  object: { type: 'object', additionalProperties: true },
};

const BOUNDS: Readonly<Record<string, readonly [string, string] | undefined>> = {
  string: ['minLength', 'maxLength'],
  array: ['minItems', 'maxItems'],
};

const typeSchema = (type: string): JsonSchema => TYPE_SCHEMAS[type] ?? { type };

export function specField(declared: Param): Field {
  const { name, type, of, min, max, oneOf, nullable, required } = declared;
  const [least, most] = BOUNDS[type] ?? ['minimum', 'maximum'];
  const base = typeSchema(type);
  const schema = {
    ...base,
    ...(nullable && { type: [base.type, 'null'] }),
    ...(type === 'array' && { items: of ? typeSchema(of) : {} }),
    ...(Number.isFinite(min) && { [least]: min }),
    ...(Number.isFinite(max) && { [most]: max }),
    enum: oneOf && nullable ? [...oneOf, null] : oneOf,
    default: declared.default,
  };
  return { name, schema, required, declared };
}

interface ObjectParts extends Partial<Record<'allOf' | 'anyOf' | 'oneOf', JsonSchema[]>> {
  properties?: Record<string, JsonSchema>;
  required?: string[];
}

/** The members of an object's schema. Those of a union are required only if every branch requires them. */
export function fieldsIn(given: JsonSchema, components: Components): Field[] {
  const { properties = {}, required = [], allOf = [], anyOf, oneOf }: ObjectParts = components.resolve(given);
  const branches = (anyOf ?? oneOf ?? []).map((branch) => fieldsIn(branch, components));
  const byName = groupBy(branches.flat(), ({ name }) => name);
  const inBranches = Object.entries(byName).map(([name, same]): Field => {
    const schemas = [...new Map(same.map(({ schema }) => [JSON.stringify(schema), schema])).values()];
    return {
      name,
      schema: (schemas.length === 1 && schemas[0]) || { anyOf: schemas },
      required: same.length === branches.length && same.every((field) => field.required),
    };
  });
  return [
    ...Object.entries(properties).map(([name, schema]) => ({
      name,
      schema,
      required: required.includes(name),
    })),
    ...allOf.flatMap((part) => fieldsIn(part, components)),
    ...inBranches,
  ];
}

export function objectOfFields(fields: readonly Field[]): JsonSchema {
  const members = (isRequired: boolean): Record<string, JsonSchema> =>
    Object.fromEntries(
      fields.filter(({ required }) => required === isRequired).map(({ name, schema }) => [name, schema]),
    );
  return objectSchema(members(true), members(false));
}

export type ParameterLocation = 'path' | 'query' | 'header';

type Style = Partial<{ style: string; explode: boolean; note: string }>;

const DELIMITED: Readonly<Record<string, string | undefined>> = {
  ',': 'form',
  ' ': 'spaceDelimited',
  '|': 'pipeDelimited',
};

/** The values that a schema has for one keyword, through references and unions. */
function keywordValues(given: JsonSchema, word: string, components: Components): unknown[] {
  const { [word]: own, anyOf, oneOf } = components.resolve(given);
  return [
    own,
    ...((anyOf ?? oneOf ?? []) as JsonSchema[]).flatMap((branch) => keywordValues(branch, word, components)),
  ].flat();
}

function styleOf({ name, schema, declared }: Field, components: Components): Style {
  const types = keywordValues(schema, 'type', components);
  if (types.includes('object')) return { style: 'deepObject', explode: true };
  if (!types.includes('array')) return {};
  const { items } = components.resolve(schema);
  if (
    isRecord(items) &&
    keywordValues(items, 'type', components).some((type) => type === 'object' || type === 'array')
  ) {
    // OpenAPI has no style for this, and deepObject is what its tools write it with.
    return { style: 'deepObject', explode: true, note: `Number the items, as in \`${name}[0][key]=value\`.` };
  }
  const style = DELIMITED[declared?.separator ?? ''];
  return style ? { style, explode: false } : {};
}

export function parameterOf(field: Field, place: ParameterLocation, components: Components): object {
  const { name, schema, required, declared } = field;
  const { note, ...style } = place === 'query' ? styleOf(field, components) : {};
  const aliases = declared?.names.slice(1).map((alias) => `\`${alias}\``) ?? [];
  const notes = [
    keywordValues(schema, 'description', components).find(Boolean),
    note,
    aliases.length > 0 && `It may also be sent as ${aliases.join(' or ')}.`,
  ];
  const description = notes.filter(is.string.test).join(' ') || undefined;
  const deprecated = keywordValues(schema, 'deprecated', components).find(Boolean);
  return {
    name,
    in: place,
    description,
    deprecated,
    required: required || place === 'path',
    ...style,
    schema,
  };
}
