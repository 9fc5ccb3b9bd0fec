import type { FieldIssue, ValidatorName } from '../../errors/issues';
import type { Path } from '../../support/values';
import { readList, type IssueSource } from './issue-budget';
import { fieldIssue, pathOf, rulesFrom } from './read-issue';
import type { IssueReader, LibraryObject } from './reader';
import { nearestBranch, sortIntoBranches, unionRule } from './unions';

const ruleByType = rulesFrom({
  too_short: 'min_length min_size min_bytes min_entries min_graphemes min_words non_empty',
  too_long: 'max_length max_size max_bytes max_entries max_graphemes max_words empty',
  length_invalid:
    'length size bytes entries graphemes words not_length not_size not_bytes not_entries not_graphemes not_words',
  less_than_threshold: 'min_value',
  less_than_or_equal_to_threshold: 'gt_value',
  greater_than_threshold: 'max_value',
  greater_than_or_equal_to_threshold: 'lt_value',
  not_an_integer: 'integer safe_integer',
  multiple_of_invalid: 'multiple_of',
  included: 'not_value not_values',
  not_included: 'picklist enum literal value values variant',
  not_an_email_address: 'email rfc_email',
  invalid_format:
    'regex url uuid ulid cuid2 nanoid ip ipv4 ipv6 mac mac48 mac64 base64 decimal digits hexadecimal hex_color ' +
    'octal slug emoji hash imei bic isbn isrc domain_name credit_card starts_with ends_with includes excludes ' +
    'iso_date iso_date_time iso_date_time_second iso_time iso_time_second iso_timestamp iso_week',
});

function ruleOf({ type, issues }: LibraryObject): ValidatorName {
  return type === 'union' ? unionRule((issues ?? []) as LibraryObject[], ruleOf) : ruleByType(type);
}

/** Valibot has one message for a missing key and for an unknown one. */
function keyIssue(issue: LibraryObject, path: Path): FieldIssue {
  if (issue.input === undefined) return { path, rule: 'required', message: 'is required' };
  return { path, rule: 'invalid', message: 'is not allowed' };
}

/** Valibot's own messages end with the value, which may be a password. The app's messages stay whole. */
function withoutValue(message: string): string {
  if (!message.startsWith('Invalid ')) return message;
  return message.replace(/(?: but received |: Received ).*$/s, '');
}

/** Whether Valibot found no value, or undefined if the issue does not tell. */
function foundNoValue({ kind, input }: LibraryObject): boolean | undefined {
  // A check that was forwarded to one field has the whole object as its input.
  if (kind === 'validation') return undefined;
  return input === undefined || input === null;
}

/** The paths inside a union start at the union, whose own path is then `parentPath`. */
function readIssue(issue: LibraryObject, source: IssueSource, parentPath: Path = []): FieldIssue[] {
  const path = [...parentPath, ...pathOf(issue)];
  const message = String(issue.message);
  if (message.startsWith('Invalid key: Expected')) return [keyIssue(issue, path)];

  const converted = fieldIssue(
    {
      path,
      rule: ruleOf(issue),
      message: withoutValue(message),
      isMissing: foundNoValue(issue),
      minimum: issue.requirement,
    },
    source.input,
  );
  if (issue.type !== 'union') return [converted];

  const innerIssues = (issue.issues ?? []) as LibraryObject[];
  const ofAllBranches = readList(innerIssues, source, (inner) => readIssue(inner, source, path));
  return nearestBranch(converted, sortIntoBranches(ofAllBranches, converted, source));
}

export const valibotIssues: IssueReader = {
  ownsIssue: (issue) => 'kind' in issue && 'received' in issue,
  readIssue,
  issuesIn: ({ name, issues }) => (name === 'ValiError' ? issues : undefined),
};
