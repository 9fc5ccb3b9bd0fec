// Converts issues that come without their schema: in a thrown error, or in the `issues` option of an error.

import { MAX_READ, type FieldIssue } from '../../errors/issues';
import { isRecord } from '../../support/values';
import { arktypeIssues } from './arktype';
import { issueSource, readIssues } from './issue-budget';
import { joiIssues } from './joi';
import { NO_INPUT } from './read-issue';
import type { IssueReader, LibraryObject } from './reader';
import { standardIssues } from './standard';
import { valibotIssues } from './valibot';
import { yupIssues } from './yup';
import { zodIssues } from './zod';

/** The first reader that owns an issue is used. Adding a library adds a row. */
const READERS: readonly IssueReader[] = [joiIssues, yupIssues, arktypeIssues, valibotIssues, zodIssues];

function readerOf(issue: LibraryObject): IssueReader {
  return READERS.find((reader) => reader.ownsIssue(issue)) ?? standardIssues;
}

/** Whether a value is an issue of ours or of a library's. */
export function isIssue(issue: unknown): boolean {
  if (!isRecord(issue) || typeof issue.message !== 'string') return false;
  if (Array.isArray(issue.path)) return true;
  // A Standard Schema may leave out the path. An issue of ours, which has a `rule`, may not.
  if (issue.path === undefined && !('rule' in issue)) return true;
  return readerOf(issue) !== standardIssues;
}

/** ArkType's issues have a `rule` too, with another meaning. */
function isFieldIssue(issue: LibraryObject): issue is LibraryObject & FieldIssue {
  return typeof issue.rule === 'string' && !arktypeIssues.ownsIssue(issue);
}

/** Keeps field issues as they are, and converts those of a library. */
export function toFieldIssues(issues: readonly object[]): FieldIssue[] {
  const source = issueSource(NO_INPUT, MAX_READ);
  return readIssues(issues as readonly LibraryObject[], source, (issue) =>
    isFieldIssue(issue) ? [issue] : readerOf(issue).readIssue(issue, source),
  );
}

/** The issues in a thrown error, if it is a schema library's validation error. */
export function thrownIssues(error: LibraryObject): FieldIssue[] | undefined {
  for (const reader of READERS) {
    const issues = reader.issuesIn?.(error);
    if (!Array.isArray(issues)) continue;
    const source = issueSource(NO_INPUT, MAX_READ);
    return readIssues(issues as LibraryObject[], source, (issue) => reader.readIssue(issue, source));
  }
  return undefined;
}
