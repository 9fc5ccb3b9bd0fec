import { BOOLEAN, INTEGER, objectSchema, type JsonSchema } from '../formats/json-schema';
import type { DeclaredParam } from '../state/description';
import type { Components } from './components';

/** One named input of a route. */
export interface Field {
  readonly name: string;
  readonly schema: JsonSchema;
  readonly required: boolean;
  readonly declared?: DeclaredParam;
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

export function specField(declared: DeclaredParam): Field {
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

/** The members of an object's schema. Those of a union are required only if every branch requires them. */
export function fieldsIn(given: JsonSchema, components: Components): Field[] {
  const {
    properties = {},
    required = [],
    allOf = [],
    anyOf,
    oneOf,
  } = components.resolve(given) as {
    properties?: Record<string, JsonSchema>;
    required?: string[];
  } & Partial<Record<'allOf' | 'anyOf' | 'oneOf', JsonSchema[]>>;
  const branches = (anyOf ?? oneOf ?? []).map((branch) => fieldsIn(branch, components));
  const inBranches = [...new Set(branches.flat().map(({ name }) => name))].map((name): Field => {
    const same = branches.flat().filter((field) => field.name === name);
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
