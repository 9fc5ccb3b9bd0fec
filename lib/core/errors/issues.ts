import { pathIds } from '../support/path-ids';
import { dottedPath, shorten, type Path } from '../support/values';
import { looksSecret } from './secret-names';

export { looksSecret };

export const VALIDATOR_NAMES = [
  'invalid',
  'invalid_format',
  'required',
  'too_short',
  'too_long',
  'length_invalid',
  'greater_than_threshold',
  'greater_than_or_equal_to_threshold',
  'greater_than_or_equal_to_dependent_value',
  'less_than_threshold',
  'less_than_or_equal_to_threshold',
  'less_than_or_equal_to_dependent_value',
  'not_an_integer',
  'included',
  'not_included',
  'not_an_email_address',
  'multiple_of_invalid',
  'taken',
  'not_found',
  'stage_name_invalid',
  'app_name_invalid',
  'release_digest_invalid',
  'release_digest_does_not_exist',
] as const;

/** SetOps' validator names. Each describes the bad value: one over the maximum is `greater_than_threshold`. */
export type ValidatorName = (typeof VALIDATOR_NAMES)[number];

/** One thing that is wrong with one field. */
export interface FieldIssue {
  /** Keys and array indexes from the parameters down to the field. Empty for the parameters as a whole. */
  readonly path: readonly (string | number)[];
  /** A validator name, or a rule of the app's own. */
  readonly rule: ValidatorName | (string & {});
  readonly message: string;
  /** The rejected value, if it is a scalar under a name that does not look like a secret. It is not enumerable. */
  readonly value?: unknown;
  /** The part of the request that the path starts in, where the parts are checked apart. */
  readonly in?: 'path' | 'query' | 'body' | 'header';
}

/** The rule for a number or a date that is past its limit. */
export function threshold(isMinimum: boolean, isExclusive: boolean): ValidatorName {
  if (isMinimum) return isExclusive ? 'less_than_or_equal_to_threshold' : 'less_than_threshold';
  return isExclusive ? 'greater_than_or_equal_to_threshold' : 'greater_than_threshold';
}

const MAX_ISSUES = 100;
const MAX_MESSAGE_LENGTH = 200;
const MAX_KEY_LENGTH = 100;
const MAX_VALUE_LENGTH = 64;
const MAX_IN_SUMMARY = 10;

/** How many issues are looked at. It is more than are kept, since repeats drop out and all of them decide the code. */
export const MAX_READ = 1000;

/** Stands in a list for issues that were only counted, so that they cost nothing more. It is never sent. */
interface Tally extends FieldIssue {
  readonly count: number;
}

/**
 * The tally of one issue. Its rule leaves the choice between MissingArguments and InvalidArguments to the issues that
 * were read.
 */
export const UNREAD: Tally = { path: [], rule: 'required', message: '', count: 1 };

/** Every tally is a copy of `UNREAD`, and so shares its path array. */
export function isTally(issue: FieldIssue): issue is Tally {
  return issue.path === UNREAD.path;
}

/** How many issues an entry of a list stands for. */
export function countOf(issue: FieldIssue): number {
  return isTally(issue) ? issue.count : 1;
}

/** Adds an issue that the library itself has found. Beyond the limit it is only counted. */
export function addIssue<Issue extends FieldIssue>(issues: (Issue | FieldIssue)[], issue: Issue): void {
  issues.push(issues.length < MAX_READ ? issue : UNREAD);
}

export function countIssues(issues: readonly FieldIssue[]): number {
  return issues.reduce((sum, issue) => sum + countOf(issue), 0);
}

/** Up to this many issues, comparing each pair is faster than building an index. */
const FEW_ISSUES = 8;

/** Whether no two issues can have the same path, because the paths all end differently. */
function pathsEndDifferently(issues: readonly FieldIssue[]): boolean {
  const lastKeys = issues.map(({ path }) => path[path.length - 1]);
  return lastKeys.every((key, index) => lastKeys.indexOf(key) === index);
}

/** The issues without those that repeat an earlier one. Past `MAX_READ`, they are not compared. */
export function distinctIssues(issues: readonly FieldIssue[]): FieldIssue[] {
  if (issues.length < 2) return [...issues];
  // Most rejected requests have a few issues, each about another field. This speeds up the "rejected POST" load.
  if (issues.length <= FEW_ISSUES && pathsEndDifferently(issues)) return [...issues];

  const idOf = pathIds();
  const seen = new Set<string>();
  return issues.filter((issue, index) => {
    if (index >= MAX_READ || isTally(issue)) return true;
    const { path, rule, message, in: requestPart = '' } = issue;
    const content = `${idOf(path)} ${requestPart} ${rule} ${shorten(message, MAX_MESSAGE_LENGTH)}`;
    const isRepeat = seen.has(content);
    seen.add(content);
    return !isRepeat;
  });
}

/** The rejected value, if a format may show it: a scalar, under a name that does not look like a secret. */
function showableValue({ path, value }: FieldIssue): unknown {
  const isScalar =
    value === null || typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
  if (!isScalar || looksSecret(path)) return undefined;
  return typeof value === 'string' ? shorten(value, MAX_VALUE_LENGTH) : value;
}

const issuesAboutBlanks = new WeakSet<FieldIssue>();

/** Whether the rejected value was a blank string. That is remembered even where the value is dropped as a secret. */
export function wasBlank(issue: FieldIssue): boolean {
  if (typeof issue.value === 'string' && issue.value.trim() === '') return true;
  return issuesAboutBlanks.has(issue);
}

function shortenKeys(path: Path): Path {
  return path.map((key) => (typeof key === 'string' ? shorten(key, MAX_KEY_LENGTH) : key));
}

/** A copy of an issue whose strings have a bounded length, and whose value is safe to show. */
function limitIssue(issue: FieldIssue): FieldIssue {
  const { rule } = issue;
  const path = shortenKeys(issue.path);
  const message = shorten(issue.message, MAX_MESSAGE_LENGTH);
  const limited: FieldIssue = issue.in ? { path, rule, message, in: issue.in } : { path, rule, message };

  const value = showableValue(issue);
  // The value is not enumerable, so that a format which sends the issues as they are does not repeat it.
  if (value !== undefined) Object.defineProperty(limited, 'value', { value });
  if (wasBlank(issue)) issuesAboutBlanks.add(limited);
  return limited;
}

/** Bounds the issues and drops secret values once, so that no format or logger can get it wrong. */
export function limitIssues(issues: readonly FieldIssue[]): FieldIssue[] {
  const limited: FieldIssue[] = [];
  for (const issue of issues.slice(0, MAX_ISSUES)) {
    if (!isTally(issue)) limited.push(limitIssue(issue));
  }
  return limited;
}

function describeIssue({ path, message }: FieldIssue): string {
  return path.length > 0 ? `${dottedPath(path)}: ${message}` : message;
}

/** A message followed by its first issues, for places that have room for one line only. */
export function summarise(message: string, issues: readonly FieldIssue[], omitted: number): string {
  if (issues.length === 0) return message;
  const listed = issues.slice(0, MAX_IN_SUMMARY).map(describeIssue);
  const unlisted = issues.length - listed.length + omitted;
  if (unlisted) listed.push(`and ${unlisted} more`);
  return `${message} (${listed.join('; ')})`;
}
