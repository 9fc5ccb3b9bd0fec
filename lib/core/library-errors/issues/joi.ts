import type { FieldIssue, ValidatorName } from '../../errors/issues';
import { isRecord, safeGet, type Path } from '../../support/values';
import { readList, type IssueSource } from './issue-budget';
import { fieldIssue } from './read-issue';
import type { IssueReader, LibraryObject } from './reader';
import { nearestBranch, sortIntoBranches } from './unions';

/** Joi's type of failure, such as `number.min`, and our rule for it. The first match is used. */
const RULES_BY_TYPE: readonly (readonly [RegExp, ValidatorName])[] = [
  [/^(?:any\.required|string\.empty)$/, 'required'],
  [/^any\.only$/, 'not_included'],
  [/^any\.invalid$/, 'included'],
  [/^(?:number|date)\.min$/, 'less_than_threshold'],
  [/^(?:number|date)\.max$/, 'greater_than_threshold'],
  [/\.(?:greater|positive)$/, 'less_than_or_equal_to_threshold'],
  [/\.(?:less|negative)$/, 'greater_than_or_equal_to_threshold'],
  [/\.min$/, 'too_short'],
  [/\.max$/, 'too_long'],
  [/\.length$/, 'length_invalid'],
  [/\.integer$/, 'not_an_integer'],
  [/\.multiple$/, 'multiple_of_invalid'],
  [/\.email$/, 'not_an_email_address'],
  [/^string\.(?!base$)|^date\.format$/, 'invalid_format'],
];

function ruleOf(type: string): ValidatorName {
  for (const [pattern, rule] of RULES_BY_TYPE) {
    if (pattern.test(type)) return rule;
  }
  return 'invalid';
}

/** Joi's message for a pattern quotes the value, which may be a password. */
function withoutValue(message: string): string {
  const start = message.search(/(?<=^| )with value /);
  const end = Math.max(message.lastIndexOf(' fails to match the '), message.lastIndexOf(' matches the '));
  if (start < 0 || end <= start) return message;
  return message.slice(0, start) + message.slice(end + 1);
}

/** Reads one of the `details` of Joi's error. */
function readIssue(issue: LibraryObject, source: IssueSource): FieldIssue[] {
  const { path = [], message, context } = issue;
  const type = String(issue.type);
  const converted = fieldIssue(
    {
      path: path as Path,
      rule: ruleOf(type),
      message: withoutValue(String(message)),
      isMissing: safeGet(context, 'value') === null && type.endsWith('.base'),
      minimum: safeGet(context, 'limit'),
    },
    source.input,
  );
  if (type !== 'alternatives.match') return [converted];

  const details = (safeGet(context, 'details') ?? []) as LibraryObject[];
  const ofAllBranches = readList(details, source, (detail) => readIssue(detail, source));
  return nearestBranch(converted, sortIntoBranches(ofAllBranches, converted, source));
}

export function issuesInJoiError(error: unknown): unknown {
  return safeGet(error, 'isJoi') === true ? safeGet(error, 'details') : undefined;
}

export const joiIssues: IssueReader = {
  ownsIssue: ({ type, context }) => typeof type === 'string' && type.includes('.') && isRecord(context),
  readIssue,
  issuesIn: issuesInJoiError,
};
