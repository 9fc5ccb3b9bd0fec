import { MAX_READ, type FieldIssue } from '../../core/errors/issues';
import { isRecord } from '../../core/support/values';
import type { IssueReader, LibraryObject } from './adapter';
import { issueSource, readIssues } from './issue-budget';
import { arktypeIssues } from './libraries/arktype';
import { joiIssues } from './libraries/joi';
import { standardIssues } from './libraries/standard';
import { valibotIssues } from './libraries/valibot';
import { yupIssues } from './libraries/yup';
import { zodIssues } from './libraries/zod-common';
import { NO_INPUT } from './read-issue';

/** For issues that come without their schema. The first that owns one is used. Adding a library adds a row. */
const READERS: readonly IssueReader[] = [joiIssues, yupIssues, arktypeIssues, valibotIssues, zodIssues];

function ownerOf(issue: LibraryObject): IssueReader {
  return READERS.find((reader) => reader.ownsIssue(issue)) ?? standardIssues;
}

/** Whether a value is an issue of ours or of a library's. */
export function isIssue(issue: unknown): boolean {
  if (!isRecord(issue) || typeof issue.message !== 'string') return false;
  return (
    Array.isArray(issue.path) ||
    (issue.path === undefined && !('rule' in issue)) ||
    ownerOf(issue) !== standardIssues
  );
}

/** Field issues as they are, and a library's converted. Some of those have a `rule` too, with another meaning. */
export function toFieldIssues(issues: readonly object[]): FieldIssue[] {
  const source = issueSource(NO_INPUT, MAX_READ);
  return readIssues(issues as readonly LibraryObject[], source, (issue) =>
    typeof issue.rule === 'string' && !arktypeIssues.ownsIssue(issue)
      ? [issue as unknown as FieldIssue]
      : ownerOf(issue).readIssue(issue, source),
  );
}

/** The issues in a thrown error, if it is the refusal of a schema. */
export function thrownIssues(error: LibraryObject): FieldIssue[] | undefined {
  for (const reader of READERS) {
    const issues = reader.issuesIn?.(error);
    if (!Array.isArray(issues)) continue;
    const source = issueSource(NO_INPUT, MAX_READ);
    return readIssues(issues as LibraryObject[], source, (issue) => reader.readIssue(issue, source));
  }
  return undefined;
}
