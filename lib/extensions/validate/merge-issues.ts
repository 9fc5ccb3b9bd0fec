// Merges two lists of issues: ours, for values that could not be converted, and the schema's own.

import { countIssues, isTally, type FieldIssue } from '../../core/errors/issues';
import { withTally } from '../../core/library-errors/issues/issue-budget';
import type { InputIssue } from '../../core/params/shape';
import { pathIds, prefixTest } from '../../core/support/path-ids';
import { groupBy } from '../../core/support/values';
import type { Schema } from '../schemas/adapter';
import { adapterOf } from '../schemas/adapters';
import type { SchemaInput } from './schema-input';

const COERCE_HINT = '; it was sent as text, and the coerce option can declare its type';

const ABOUT_A_TYPE = /\b(?:expected|number|integer|boolean|array|date)\b/i;

/** The issues of a list that were read, and the number of those beyond the limit, which were only counted. */
function splitAtLimit<Issue extends FieldIssue>(issues: readonly Issue[]): { read: Issue[]; unread: number } {
  const read = issues.filter((issue) => !isTally(issue));
  return { read, unread: countIssues(issues) - read.length };
}

/** Gives our issue the app's message, if the app wrote one into the schema for a value of the wrong type. */
function withAppMessage(issue: InputIssue, schemaIssue: FieldIssue | undefined, schema: Schema): FieldIssue {
  if (!issue.shape || !schemaIssue) return issue;
  const { message } = schemaIssue;
  return adapterOf(schema).isOwnMessage?.(message, issue.shape) ? { ...issue, message } : issue;
}

function withAppMessages(
  ourIssues: readonly InputIssue[],
  schemaIssues: readonly FieldIssue[],
  schema: Schema,
): FieldIssue[] {
  const idOf = pathIds();
  const schemaIssuesByPath = groupBy(schemaIssues, ({ path }) => String(idOf(path)));
  return ourIssues.map((issue) => withAppMessage(issue, schemaIssuesByPath[idOf(issue.path)]?.[0], schema));
}

/** Leaves out the schema's issues about values that we have reported already. */
function withoutRepeats(schemaIssues: readonly FieldIssue[], ourIssues: readonly InputIssue[]): FieldIssue[] {
  const isReported = prefixTest(ourIssues.map(({ path }) => path));
  return schemaIssues.filter(({ path }) => !isReported(path));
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
  const addHint = (issue: FieldIssue): FieldIssue => withHint(issue, untyped);
  if (prepared.issues.length === 0) return schemaIssues.map(addHint);

  const ours = splitAtLimit(prepared.issues);
  const theirs = splitAtLimit(schemaIssues);
  const fresh = withoutRepeats(theirs.read, ours.read);
  // The schema repeats each issue of ours, so the repeats that were not found are among its unread issues.
  const repeatsFound = theirs.read.length - fresh.length;
  const unreadRepeats = Math.max(0, ours.read.length + ours.unread - repeatsFound);
  const unreadFresh = Math.max(0, theirs.unread - unreadRepeats);

  const merged = [...withAppMessages(ours.read, theirs.read, schema), ...fresh.map(addHint)];
  return withTally(merged, ours.unread + unreadFresh);
}
