import type { StandardJSONSchemaV1 } from '@standard-schema/spec';
import { peek } from '../support/values';
import type { Raw } from './adapter';

/** Marks a part that a library could not describe. It is an error unless the app's own metadata has filled it in. */
export const UNDESCRIBED = 'x-undescribed';

/** How the types that JSON lacks are sent. No JSON value fits the last two. */
export const NATIVE: Readonly<Record<string, Raw | undefined>> = {
  date: { type: 'string', format: 'date-time' },
  bigint: { type: 'integer' },
  void: { not: {} },
  undefined: { not: {} },
};

/** The converter of a schema that has a Standard JSON Schema. */
export function converterOf(schema: unknown): StandardJSONSchemaV1.Converter | undefined {
  return peek(peek(schema, '~standard'), 'jsonSchema') as StandardJSONSchemaV1.Converter | undefined;
}
