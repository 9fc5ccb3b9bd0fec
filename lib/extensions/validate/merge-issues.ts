// Merges two lists of issues: ours, for values that could not be converted, and the schema's own.

import { isUnread, type FieldIssue } from '../../core/errors/issues';
import type { InputIssue } from '../../core/params/shape';
import { pathIds, prefixTest } from '../../core/support/path-ids';
import { groupBy } from '../../core/support/values';
import type { Schema } from '../schemas/adapter';
import { adapterOf } from '../schemas/adapters';
import type { SchemaInput } from './schema-input';

const COERCE_HINT = '; it was sent as text, and the coerce option can declare its type';

const ABOUT_A_TYPE = /\b(?:expected|number|integer|boolean|array|date)\b/i;

/** Leaves out the placeholders at the end of a long list, which only count the issues beyond the limit. */
function withoutPlaceholders(issues: readonly FieldIssue[]): FieldIssue[] {
  return issues.filter((issue) => !isUnread(issue));
}

/** Gives our issue the app's message, if the app wrote one into the schema for a value of the wrong type. */
function withAppMessage(issue: InputIssue, schemaIssue: FieldIssue | undefined, schema: Schema): FieldIssue {
  if (!issue.shape || !schemaIssue) return issue;
  const { message } = schemaIssue;
  return adapterOf(schema).isOwnMessage?.(message, issue.shape) ? { ...issue, message } : issue;
}

/** Leaves out the schema's issues about values that we have reported already. */
function withoutRepeats(schemaIssues: readonly FieldIssue[], ourIssues: readonly InputIssue[]): FieldIssue[] {
  const isReported = prefixTest(withoutPlaceholders(ourIssues).map(({ path }) => path));
  const detailed = withoutPlaceholders(schemaIssues);
  const fresh = detailed.filter(({ path }) => !isReported(path));
  // The schema repeats each issue of ours, so the repeats that were not found are among its placeholders.
  const repeatsFound = detailed.length - fresh.length;
  const repeatsInPlaceholders = Math.max(0, ourIssues.length - repeatsFound);
  return fresh.concat(schemaIssues.slice(detailed.length + repeatsInPlaceholders));
}

/** Points to the `coerce` option where a string was passed on unconverted, and the schema wanted another type. */
function withHint(issue: FieldIssue, untyped: ReadonlySet<string>): FieldIssue {
  if (issue.rule !== 'invalid' || !untyped.has(String(issue.path[0]))) return issue;
  // The app's own messages stay whole, so only one that speaks of a type gets the hint.
  return ABOUT_A_TYPE.test(issue.message) ? { ...issue, message: issue.message + COERCE_HINT } : issue;
}

export function mergeIssues(
  schema: Schema,
  prepared: SchemaInput,
  schemaIssues: readonly FieldIssue[] = [],
): FieldIssue[] {
  const untyped = new Set(prepared.untyped);
  const ourIssues = prepared.issues;
  if (ourIssues.length === 0) return schemaIssues.map((issue) => withHint(issue, untyped));

  const idOf = pathIds();
  const schemaIssuesByPath = groupBy(withoutPlaceholders(schemaIssues), ({ path }) => String(idOf(path)));
  const reworded = ourIssues.map((issue) =>
    withAppMessage(issue, schemaIssuesByPath[idOf(issue.path)]?.[0], schema),
  );
  const others = withoutRepeats(schemaIssues, ourIssues).map((issue) => withHint(issue, untyped));
  return reworded.concat(others);
}
