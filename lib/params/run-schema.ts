import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Check } from '../support/options';
import { peek } from '../support/values';

export const aSchema: Check = {
  expected: 'a Standard Schema, such as z.object({ ... })',
  test: (value) => typeof peek(peek(value, '~standard'), 'validate') === 'function',
};

type Outcome = StandardSchemaV1.Result<unknown>;

interface ZodSchema {
  safeParseAsync?(input: unknown): Promise<{ data?: unknown; error?: StandardSchemaV1.FailureResult }>;
}

/**
 * Zod's standard `validate` first tries the schema as if it were sync. That runs an async refinement twice, and
 * leaves the first run's rejection unhandled, which ends the process.
 */
export function validate(schema: StandardSchemaV1 & ZodSchema, input: unknown): Outcome | Promise<Outcome> {
  const standard = schema['~standard'];
  if (standard.vendor !== 'zod' || !schema.safeParseAsync) return standard.validate(input);
  return schema.safeParseAsync(input).then(({ data, error }) => error ?? { value: data });
}
