/** A JSON Schema, in draft 2020-12. */
export type JsonSchema = Readonly<Record<string, unknown>>;

export const STRING: JsonSchema = { type: 'string' };
export const INTEGER: JsonSchema = { type: 'integer' };
export const BOOLEAN: JsonSchema = { type: 'boolean' };
export const ISSUE_LOCATION: JsonSchema = { enum: ['path', 'query', 'body', 'header'] };

export function arraySchema(items: JsonSchema): JsonSchema {
  return { type: 'array', items };
}

export function objectSchema(
  required: Readonly<Record<string, unknown>>,
  optional: Readonly<Record<string, unknown>> = {},
): JsonSchema {
  const names = Object.keys(required);
  return {
    type: 'object',
    properties: { ...required, ...optional },
    ...(names.length > 0 && { required: names }),
  };
}
