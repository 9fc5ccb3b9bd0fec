// One request body can cause a million issues. Only the first ones are read, and the rest are counted.

import { distinctIssues, isUnread, UNREAD, type FieldIssue } from '../../errors/issues';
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

/** Ends a list in place of its unread issues, so that they cost nothing on the way up through nested unions. */
interface Tally extends FieldIssue {
  readonly unread: number;
}

export function isTally(issue: FieldIssue): issue is Tally {
  return 'unread' in issue;
}

/** How many issues an entry of a list stands for. */
export function countOf(issue: FieldIssue): number {
  return isTally(issue) ? issue.unread : 1;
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
      if (isUnread(converted) || kept.length >= source.listLimit) unread += countOf(converted);
      else kept.push(converted);
    }
  }

  if (unread === 0) return kept;
  const tally: Tally = { ...UNREAD, unread };
  return [...kept, tally];
}

/** Reads the outermost list. The result has one entry for each distinct issue, which is `UNREAD` past the limits. */
export function readIssues<Issue>(
  issues: readonly Issue[],
  source: IssueSource,
  read: (issue: Issue) => readonly FieldIssue[],
): FieldIssue[] {
  const list = readList(issues, source, read);
  const tally = list.find(isTally);
  if (!tally) return distinctIssues(list);

  const readOnes = list.filter((issue) => !isTally(issue));
  const placeholders = new Array<FieldIssue>(tally.unread).fill(UNREAD);
  return distinctIssues(readOnes).concat(placeholders);
}
