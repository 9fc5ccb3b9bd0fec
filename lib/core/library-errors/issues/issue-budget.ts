// One request body can cause a million issues. Only the first ones are read, and the rest are counted.

import { countOf, distinctIssues, isTally, UNREAD, type FieldIssue } from '../../errors/issues';
import { safeGet, type Path } from '../../support/values';

/** Lists the property names of each object that the schema accepts at a path. A union has several objects there. */
export type ObjectsAt = (path: Path) => readonly (readonly string[])[];

/** Where one validation's issues came from, and how many more of them may be read. */
export interface IssueSource {
  /** What the schema ran on. */
  readonly input: unknown;
  /** It is absent when the issues came without their schema, as in a thrown error. */
  readonly objectsAt?: ObjectsAt;
  /** How many issues of one list are read. Each branch of a union has a list of its own. */
  readonly listLimit: number;
  /** What is left for all lists together, in characters of messages. */
  budget: number;
}

/** The least that an issue takes from the budget. An issue whose message repeats a long key takes more. */
const MIN_ISSUE_COST = 400;

/** The budget has room for this many full lists. */
const FULL_LISTS = 10;

export function issueSource(input: unknown, listLimit: number, objectsAt?: ObjectsAt): IssueSource {
  return { input, objectsAt, listLimit, budget: listLimit * FULL_LISTS * MIN_ISSUE_COST };
}

/** Ends a list with a tally of the issues that were left unread, if there are any. */
export function withTally(issues: FieldIssue[], count: number): FieldIssue[] {
  if (count === 0) return issues;
  const tally = { ...UNREAD, count };
  return [...issues, tally];
}

function costOf(issue: unknown): number {
  const message = safeGet(issue, 'message');
  const length = typeof message === 'string' ? message.length : 0;
  return Math.max(MIN_ISSUE_COST, length);
}

/** Reads a list of a library's issues as far as the limits allow. A tally at the end stands for the rest. */
export function readList<Issue>(
  issues: readonly Issue[],
  source: IssueSource,
  read: (issue: Issue) => readonly FieldIssue[],
): FieldIssue[] {
  const kept: FieldIssue[] = [];
  let unread = issues.length;

  for (const issue of issues) {
    if (kept.length >= source.listLimit || source.budget <= 0) break;
    source.budget -= costOf(issue);
    unread -= 1;
    for (const converted of read(issue)) {
      if (isTally(converted) || kept.length >= source.listLimit) unread += countOf(converted);
      else kept.push(converted);
    }
  }
  return withTally(kept, unread);
}

/** Reads the outermost list, and drops the issues that repeat an earlier one. */
export function readIssues<Issue>(
  issues: readonly Issue[],
  source: IssueSource,
  read: (issue: Issue) => readonly FieldIssue[],
): FieldIssue[] {
  return distinctIssues(readList(issues, source, read));
}
