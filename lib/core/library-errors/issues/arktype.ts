import { threshold, type FieldIssue, type ValidatorName } from '../../errors/issues';
import { safeGet } from '../../support/values';
import { readList, type IssueSource } from './issue-budget';
import { fieldIssue, pathOf, rulesFrom } from './read-issue';
import type { IssueReader, LibraryObject } from './reader';
import { nearestBranch, unionRule } from './unions';

const ruleByCode = rulesFrom({
  too_short: 'minLength',
  too_long: 'maxLength',
  length_invalid: 'exactLength',
  not_included: 'unit',
});

function ruleOf(issue: LibraryObject): ValidatorName {
  switch (issue.code) {
    case 'min':
    case 'after':
      return threshold(true, issue.exclusive === true);
    case 'max':
    case 'before':
      return threshold(false, issue.exclusive === true);
    case 'divisor':
      return issue.rule === 1 ? 'not_an_integer' : 'multiple_of_invalid';
    case 'pattern':
      return safeGet(issue.meta, 'format') === 'email' ? 'not_an_email_address' : 'invalid_format';
    case 'union':
      return unionRule(issue.errors as LibraryObject[], ruleOf);
    case 'discriminant':
      return issue.discriminantKind === 'unit' && issue.expected !== 'boolean' ? 'not_included' : 'invalid';
    default:
      return ruleByCode(issue.code);
  }
}

/** ArkType's own messages end with the value, which may be a password. The app's messages stay whole. */
function messageOf(issue: LibraryObject): string {
  const message = String(issue.message);
  const isStock = issue.code === 'union' || message.endsWith(` (was ${String(issue.actual)})`);
  return isStock ? message.replace(/ \(was .*$/s, '') : message;
}

function readAll(issues: readonly LibraryObject[], source: IssueSource): FieldIssue[] {
  return readList(issues, source, (issue) => readIssue(issue, source));
}

function readIssue(issue: LibraryObject, source: IssueSource): FieldIssue[] {
  const { code, data } = issue;
  // ArkType joins the failures of one value, in a message that quotes the value.
  if (code === 'intersection') return readAll(issue.errors as LibraryObject[], source);

  const isMissing = code === 'required' || data === undefined || data === null;
  const converted = fieldIssue(
    { path: pathOf(issue), rule: ruleOf(issue), message: messageOf(issue), isMissing, minimum: issue.rule },
    source.input,
  );
  if (code !== 'union') return [converted];

  // Each branch stops at its first failure, so each failure is one branch.
  const branches = (issue.errors as LibraryObject[]).map((failure) => readAll([failure], source));
  return nearestBranch(converted, branches);
}

export const arktypeIssues: IssueReader = {
  ownsIssue: (issue) => 'code' in issue && 'expected' in issue && 'actual' in issue,
  readIssue,
  issuesIn: ({ arkErrors }) => safeGet(arkErrors, 'issues'),
};
