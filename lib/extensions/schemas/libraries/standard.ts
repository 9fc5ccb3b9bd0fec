import { standardIssues } from '../../../core/library-errors/issues/standard';
import { safeGet } from '../../../core/support/values';
import type { Adapter, Schema } from '../adapter';
import { jsonSchemaShape } from '../json-schema';

/** Any other Standard Schema. Nothing is assumed of it but what that standard says. */
export const standard: Adapter<Schema> = {
  name: 'standard',
  owns: (value) => typeof safeGet(safeGet(value, '~standard'), 'validate') === 'function',
  // These are the usual words for passing over what JSON Schema cannot say.
  shapeOf: (schema, side) => jsonSchemaShape(schema, side, { unrepresentable: 'any', errorMode: 'ignore' }),
  issues: standardIssues,
  howToDrop: 'have the schema drop unknown members',
};
