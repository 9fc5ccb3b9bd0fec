import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { FieldIssue } from '../../core/errors/issues';
import { issueSource, readIssues } from '../../core/library-errors/issues/issue-budget';
import { ANY, propertyShape, type Shape } from '../../core/params/shape';
import * as is from '../../core/support/checks';
import { andThen, memoize, type Path } from '../../core/support/values';
import type { Adapter, LibraryObject, RunResult, Schema, Side } from './adapter';
import { arktype } from './libraries/arktype';
import { joi } from './libraries/joi';
import { standard } from './libraries/standard';
import { valibot } from './libraries/valibot';
import { yup } from './libraries/yup';
import { zod3 } from './libraries/zod3';
import { zod4 } from './libraries/zod4';

/** The first adapter that owns a schema is used. Adding a library adds a row. */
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

/** The property names of each object that a schema accepts at a path. */
function objectsAt(root: Shape, path: Path): (readonly string[])[] {
  let shape = root;
  for (const key of path) {
    const inner = typeof key === 'number' ? shape.item?.(key) : propertyShape(shape.objects ?? [], key);
    shape = inner ?? ANY;
  }
  return (shape.objects ?? []).map(({ names }) => names);
}

function convertIssues(
  schema: Schema,
  input: unknown,
  issues: Iterable<unknown>,
  listLimit: number,
): FieldIssue[] {
  const reader = adapterOf(schema).issues;
  const shape = shapeOf(schema);
  const source = issueSource(input, listLimit, (path) => objectsAt(shape, path));
  const list = (Array.isArray(issues) ? issues : [...issues]) as LibraryObject[];
  return readIssues(list, source, (issue) => reader.readIssue(issue, source));
}

/**
 * Validates an input. A client's input needs a `listLimit`, past which issues are only counted. Without a limit,
 * every issue is found and read.
 */
export function runSchema(
  schema: Schema,
  input: unknown,
  listLimit = Infinity,
): Checked | PromiseLike<Checked> {
  const needsAllIssues = listLimit === Infinity;
  const result =
    adapterOf(schema).run?.(schema, input, needsAllIssues) ??
    (schema as StandardSchemaV1)['~standard'].validate(input);
  return andThen<RunResult, Checked>(result, ({ value, issues }) => {
    if (!issues) return { value, issues };
    return { value, issues: convertIssues(schema, input, issues, listLimit) };
  });
}
