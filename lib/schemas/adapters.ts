import type { StandardSchemaV1 } from '@standard-schema/spec';
import type { Check } from '../support/options';
import { remembering } from '../support/remembering';
import { andThen, isRecord } from '../support/values';
import type { Adapter, Outcome, Raw, Schema, Side } from './adapter';
import type { FieldIssue } from './field-issue';
import { arktype } from './libraries/arktype';
import { joi } from './libraries/joi';
import { standard } from './libraries/standard';
import { valibot } from './libraries/valibot';
import { yup } from './libraries/yup';
import { zod3 } from './libraries/zod3';
import { zod4 } from './libraries/zod4';
import { UNSEEN } from './read-issue';
import type { Shape } from './shape';

/** The first that owns a schema or an issue is used. Adding a library adds a row. */
const ADAPTERS: readonly Adapter[] = [joi, yup, arktype, valibot, zod4, zod3, standard];

export const aSchema: Check = {
  expected: 'a Standard Schema, such as z.object({ ... }), or one of Zod 3 or Joi 17',
  test: (value) => ADAPTERS.some((adapter) => adapter.owns(value)),
};

export const adapterOf = remembering(
  (schema: Schema): Adapter<Schema> => ADAPTERS.find((adapter) => adapter.owns(schema)) ?? standard,
);

/** What a schema accepts, as far as its library lets that be learnt. */
export const shapeOf = remembering((schema: Schema): Shape => adapterOf(schema).shapeOf(schema, 'input'));

export function isOptional(schema: Schema, side: Side): boolean {
  return adapterOf(schema).isOptional?.(schema, side) ?? false;
}

/** A schema's output, or else all that is wrong with its input. */
export interface Checked {
  readonly value: unknown;
  readonly issues?: readonly FieldIssue[];
}

export function runSchema(schema: Schema, input: unknown): Checked | PromiseLike<Checked> {
  const adapter = adapterOf(schema);
  const outcome = adapter.run?.(schema, input) ?? (schema as StandardSchemaV1)['~standard'].validate(input);
  return andThen<Outcome, Checked>(outcome, ({ value, issues }) => ({
    value,
    issues:
      issues && Array.from(issues, (issue) => adapter.readIssue(issue as Raw, input, shapeOf(schema))).flat(),
  }));
}

function ownerOf(issue: Raw): Adapter {
  return ADAPTERS.find((adapter) => adapter.ownsIssue(issue)) ?? standard;
}

/** Whether a value is an issue of ours or of a library's. */
export function isIssue(issue: unknown): boolean {
  if (!isRecord(issue) || typeof issue.message !== 'string') return false;
  return (
    Array.isArray(issue.path) ||
    (issue.path === undefined && !('rule' in issue)) ||
    ownerOf(issue) !== standard
  );
}

/** Field issues as they are, and a library's converted. Some of those have a `rule` too, with another meaning. */
export function toFieldIssues(issues: readonly object[]): FieldIssue[] {
  return Array.from(issues as readonly Raw[], (issue) =>
    typeof issue.rule === 'string' && !arktype.ownsIssue(issue)
      ? (issue as unknown as FieldIssue)
      : ownerOf(issue).readIssue(issue, UNSEEN),
  ).flat();
}

/** The issues in a thrown error, if it is the refusal of a schema. */
export function thrownIssues(error: Raw): FieldIssue[] | undefined {
  for (const adapter of ADAPTERS) {
    const issues = adapter.issuesIn?.(error);
    if (Array.isArray(issues))
      return Array.from(issues, (issue) => adapter.readIssue(issue as Raw, UNSEEN)).flat();
  }
  return undefined;
}
