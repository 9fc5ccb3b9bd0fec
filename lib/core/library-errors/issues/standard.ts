import { looksSecret, type FieldIssue } from '../../errors/issues';
import { scalarString, valueAt } from '../../support/values';
import type { IssueSource } from './issue-budget';
import { fieldIssue, pathOf } from './read-issue';
import type { IssueReader, LibraryObject } from './reader';

/** An unquoted value that is shorter than this would be found inside every other word. */
const MIN_UNQUOTED_LENGTH = 4;

/** Nothing is known of this library's wording, so whatever looks like the rejected value is taken out of it. */
function withoutValue(message: string, value: unknown): string {
  if (typeof value === 'object' && value !== null) return message.replace(/[[{].*/s, '…');
  const printed = scalarString(value);
  if (!printed) return message;
  const withoutQuoted = message.replaceAll(JSON.stringify(printed), '…').replaceAll(`'${printed}'`, '…');
  return printed.length < MIN_UNQUOTED_LENGTH ? withoutQuoted : withoutQuoted.replaceAll(printed, '…');
}

function readIssue(issue: LibraryObject, { input }: IssueSource): FieldIssue[] {
  const path = pathOf(issue);
  const original = String(issue.message);
  const redacted = withoutValue(original, valueAt(input, path));
  const quotesSecret = redacted !== original && looksSecret(path);
  const message = quotesSecret ? 'is not valid' : redacted;
  return [fieldIssue({ path, rule: 'invalid', message }, input)];
}

/** Reads the issues of any other Standard Schema. Nothing is assumed of them but what that standard says. */
export const standardIssues: IssueReader = { ownsIssue: () => true, readIssue };
