import { distinctIssues, isUnread, UNREAD, type FieldIssue } from '../../core/errors/issues';
import type { Shape } from '../../core/params/shape';
import { safeGet } from '../../core/support/values';

/** One reading of a library's issues. A body can cause a million, so only the first are read and the rest are counted. */
export interface IssueSource {
  /** What the schema ran on. */
  readonly input: unknown;
  /** That of the whole schema, where it is at hand. */
  readonly shape?: Shape;
  /** How many issues of one list are read. Each branch of a union has a list of its own. */
  readonly listLimit: number;
  /** What is left for all lists together, in characters of messages. */
  budget: number;
}

/** The least that an issue takes from the budget. One whose message repeats a long key takes more. */
const ISSUE_COST = 400;

/** The budget has room for this many full lists. */
const FULL_LISTS = 10;

export function issueSource(input: unknown, listLimit: number, shape?: Shape): IssueSource {
  return { input, shape, listLimit, budget: listLimit * FULL_LISTS * ISSUE_COST };
}

/** Ends a list in place of its unread issues, so that they cost nothing on the way up through nested unions. */
interface Tally extends FieldIssue {
  readonly unread: number;
}

export const isTally = (issue: FieldIssue): issue is Tally => 'unread' in issue;

export const countOf = (issue: FieldIssue): number => (isTally(issue) ? issue.unread : 1);

function costOf(issue: unknown): number {
  const message = safeGet(issue, 'message');
  return Math.max(ISSUE_COST, typeof message === 'string' ? message.length : 0);
}

/** Reads a list of a library's issues as far as the limits allow. A tally stands for the rest. */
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
    for (const found of read(issue)) {
      if (isUnread(found) || kept.length >= source.listLimit) unread += countOf(found);
      else kept.push(found);
    }
  }
  const tally: Tally = { ...UNREAD, unread };
  return unread > 0 ? [...kept, tally] : kept;
}

/** Reads the outermost list. The result has one entry for each distinct issue, which is `UNREAD` past the limits. */
export function readIssues<Issue>(
  issues: readonly Issue[],
  source: IssueSource,
  read: (issue: Issue) => readonly FieldIssue[],
): FieldIssue[] {
  const list = readList(issues, source, read);
  const unread = new Array<FieldIssue>(list.find(isTally)?.unread ?? 0).fill(UNREAD);
  return distinctIssues(list.filter((issue) => !isTally(issue))).concat(unread);
}
