import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { FieldIssue } from '../../core/errors/issues';
import type { Shape } from '../../core/params/shape';
import * as is from '../../core/support/checks';
import { andThen, memoize } from '../../core/support/values';
import type { Adapter, LibraryObject, RunResult, Schema, Side } from './adapter';
import { issueSource, readIssues } from './issue-budget';
import { arktype } from './libraries/arktype';
import { joi } from './libraries/joi';
import { standard } from './libraries/standard';
import { valibot } from './libraries/valibot';
import { yup } from './libraries/yup';
import { zod3 } from './libraries/zod3';
import { zod4 } from './libraries/zod4';

/** The first that owns a schema is used. Adding a library adds a row. */
const ADAPTERS: readonly Adapter[] = [joi, yup, arktype, valibot, zod4, zod3, standard];

export const aSchema: is.Check = {
  expected: 'a Standard Schema, such as z.object({ ... }), or one of Zod 3 or Joi 17',
  test: (value) => ADAPTERS.some((adapter) => adapter.owns(value)),
};

export const adapterOf = memoize(
  (schema: Schema): Adapter<Schema> => ADAPTERS.find((adapter) => adapter.owns(schema)) ?? standard,
);

/** What a schema accepts, as far as its library lets that be learnt. */
export const shapeOf = memoize((schema: Schema): Shape => adapterOf(schema).shapeOf(schema, 'input'));

export function isOptional(schema: Schema, side: Side): boolean {
  return adapterOf(schema).isOptional?.(schema, side) ?? false;
}

/** A schema's output, or else all that is wrong with its input. */
export interface Checked {
  readonly value: unknown;
  readonly issues?: readonly FieldIssue[];
}

/** A caller's input needs a `listLimit`, past which issues are only counted. Without one, every issue is found and read. */
export function runSchema(
  schema: Schema,
  input: unknown,
  listLimit = Infinity,
): Checked | PromiseLike<Checked> {
  const adapter = adapterOf(schema);
  const outcome =
    adapter.run?.(schema, input, listLimit === Infinity) ??
    (schema as StandardSchemaV1)['~standard'].validate(input);
  return andThen<RunResult, Checked>(outcome, ({ value, issues }) => {
    if (!issues) return { value, issues };
    const source = issueSource(input, listLimit, shapeOf(schema));
    const listed = (Array.isArray(issues) ? issues : [...issues]) as LibraryObject[];
    return { value, issues: readIssues(listed, source, (issue) => adapter.issues.readIssue(issue, source)) };
  });
}
