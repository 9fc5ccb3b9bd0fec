import type { StandardSchemaV1 } from '@standard-schema/spec';
import { dottedPath, ignoreRejection, isError, isThenable, shorten } from '../support/values';

/** The schema's output, or else what is wrong, in words that hold none of the values. */
type Verdict = { readonly details: unknown } | { readonly problem: string };

interface Result {
  readonly value?: unknown;
  readonly issues?: readonly StandardSchemaV1.Issue[];
}

const IS_ASYNC: Verdict = { problem: 'its details schema is async; use one that gives its result at once' };

/** How Zod 3 says that a sync parse has met a promise. */
const MET_PROMISE = /^Async\w* (?:refinement|transform) encountered/;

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

interface Zod3 {
  safeParse(value: unknown): { readonly data?: unknown; readonly error?: Result };
}

/** This runs each rule once, and returns a promise only for an async schema. */
function validateByZod4(zod: ZodInternals, value: unknown): Result | Promise<Result> {
  const result = zod.run({ value, issues: [] }, { async: true });
  const hasPassed = !isThenable(result) && result.issues?.length === 0;
  return hasPassed ? { value: result.value } : result;
}

/** This throws for an async schema. */
function validateByZod3(schema: Zod3, value: unknown): Result {
  const { data, error } = schema.safeParse(value);
  return error ?? { value: data };
}

/** If a rule throws or is async, Zod's Standard Schema runs it again, and leaves a rejection unhandled, which ends the process. */
function validate(schema: StandardSchemaV1, value: unknown): Result | Promise<Result> {
  const { _zod: zod4 } = schema as { _zod?: ZodInternals };
  if (zod4) return validateByZod4(zod4, value);
  const isZod3 = schema['~standard'].vendor === 'zod' && 'safeParse' in schema;
  return isZod3 ? validateByZod3(schema as unknown as Zod3, value) : schema['~standard'].validate(value);
}

function runSchema(schema: StandardSchemaV1, details: unknown): Verdict {
  const result = validate(schema, details);
  if (isThenable(result)) {
    ignoreRejection(result);
    return IS_ASYNC;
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
    if (isError(thrown) && MET_PROMISE.test(thrown.message)) return IS_ASYNC;
    return { problem: `its details schema threw ${isError(thrown) ? thrown.name : 'a value'}` };
  }
}
