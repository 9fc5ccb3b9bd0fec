import type { StandardSchemaV1 } from '@standard-schema/spec';
import { dottedPath, ignoreRejection, isError, isThenable, shorten } from '../support/values';

/** The schema's output, or else what is wrong, in words that hold none of the values. */
type Verdict = { readonly details: unknown } | { readonly problem: string };

interface Result {
  readonly value?: unknown;
  readonly issues?: readonly StandardSchemaV1.Issue[];
}

const MAX_LISTED_PATHS = 10;
const MAX_PATH_LENGTH = 200;

function pathOf({ path = [] }: StandardSchemaV1.Issue): string {
  const keys = Array.from(path, (segment) => (typeof segment === 'object' ? segment.key : segment));
  const printableKeys = keys.map((key) => (typeof key === 'number' ? key : String(key)));
  return shorten(dottedPath(['details', ...printableKeys]), MAX_PATH_LENGTH);
}

/** The issues' messages are left out, since a schema library may repeat the rejected value in them. */
function listPaths(issues: readonly StandardSchemaV1.Issue[]): string {
  const paths = new Set(Array.from(issues.slice(0, MAX_LISTED_PATHS), pathOf));
  if (issues.length > MAX_LISTED_PATHS) paths.add('and more');
  return [...paths].join(', ');
}

/** What a Zod 4 schema has beside its Standard Schema. */
interface ZodInternals {
  run(payload: { value: unknown; issues: [] }, context: { async: true }): Result | Promise<Result>;
}

/**
 * Zod's Standard Schema runs an async refinement twice, and leaves the first run's rejection unhandled, which ends
 * the process. Zod 4's own `run` runs it once, and returns a promise only for an async schema.
 */
function validate(schema: StandardSchemaV1, value: unknown): Result | Promise<Result> {
  const zod = (schema as { _zod?: ZodInternals })._zod;
  if (!zod) return schema['~standard'].validate(value);
  const result = zod.run({ value, issues: [] }, { async: true });
  const hasPassed = !isThenable(result) && result.issues?.length === 0;
  return hasPassed ? { value: result.value } : result;
}

function runSchema(schema: StandardSchemaV1, details: unknown): Verdict {
  const result = validate(schema, details);
  if (isThenable(result)) {
    ignoreRejection(result);
    // Zod 3 also returns a promise when a refinement or a transform throws.
    return { problem: 'its details schema is async, or threw; use one that gives its result at once' };
  }
  if (result.issues)
    return { problem: `its details do not fit their schema, at ${listPaths(result.issues)}` };
  return { details: result.value };
}

/** Runs the schema of an error's details. It never throws, since that would end the process in a callback. */
export function checkDetails(schema: StandardSchemaV1, details: unknown): Verdict {
  try {
    return runSchema(schema, details);
  } catch (thrown) {
    return { problem: `its details schema threw ${isError(thrown) ? thrown.name : 'a value'}` };
  }
}
