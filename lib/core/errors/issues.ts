import { pathIds } from '../support/path-ids';
import { dottedPath, shorten } from '../support/values';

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

const SECRET_PART = /pass|pwd|secret|token|credential|auth|cookie|session|signature|private|key|card|iban/i;
const SECRET_WORD = /(?:^|[^a-z])(?:pw|pin|otp|totp|cvv|cvc|ssn|jwt|salt|psk)(?:$|[^a-z])/i;

/** A name longer than this is not searched, and so counts as a secret. */
const MAX_SEARCHED = 1000;

export function looksSecret(path: readonly (string | number)[]): boolean {
  if (path.some((key) => String(key).length > MAX_SEARCHED)) return true;
  const names = path.join(' ');
  return SECRET_PART.test(names) || SECRET_WORD.test(names.replace(/(?<=[a-z])(?=[A-Z])/g, ' '));
}

export function threshold(isMinimum: boolean, isExclusive: boolean): ValidatorName {
  if (isMinimum) return isExclusive ? 'less_than_or_equal_to_threshold' : 'less_than_threshold';
  return isExclusive ? 'greater_than_or_equal_to_threshold' : 'greater_than_threshold';
}

const MAX_ISSUES = 100;
const MAX_MESSAGE = 200;
const SUMMED_UP = 10;

/** How many issues are looked at. It is more than are kept, since repeats drop out and all of them decide the code. */
export const MAX_READ = 1000;

/**
 * Holds the place of an issue that was only counted, so that the length of a list stays its number of issues. It is
 * never sent. Its rule leaves the choice between MissingArguments and InvalidArguments to the issues that were read.
 * It has an `in` because setting that in a copy is much faster than adding it.
 */
export const UNREAD: FieldIssue = { path: [], rule: 'required', message: '', in: undefined };

/** It goes by the path, which a copy of the issue shares. */
export const isUnread = ({ path }: FieldIssue): boolean => path === UNREAD.path;

/** The issues without those that repeat an earlier one. Past `MAX_READ`, they are not compared. */
export function distinctIssues(issues: readonly FieldIssue[]): FieldIssue[] {
  if (issues.length < 2) return [...issues];
  const idOf = pathIds();
  const seen = new Set<string>();
  return issues.filter((issue, index) => {
    if (index >= MAX_READ || isUnread(issue)) return true;
    const { path, rule, message, in: part = '' } = issue;
    const content = `${idOf(path)} ${part} ${rule} ${shorten(message, MAX_MESSAGE)}`;
    const isRepeat = seen.has(content);
    seen.add(content);
    return !isRepeat;
  });
}

function showable({ path, value }: FieldIssue): unknown {
  if (value === undefined || looksSecret(path)) return undefined;
  if (typeof value === 'string') return shorten(value, 64);
  return value === null || typeof value === 'number' || typeof value === 'boolean' ? value : undefined;
}

const blanks = new WeakSet<FieldIssue>();

/** Whether the rejected value was a blank string. That is remembered even where the value is dropped as a secret. */
export function wasBlank(issue: FieldIssue): boolean {
  return blanks.has(issue) || (typeof issue.value === 'string' && issue.value.trim() === '');
}

/** Bounds the issues and drops secret values once, so that no format or logger can get it wrong. */
export function limitIssues(issues: readonly FieldIssue[]): FieldIssue[] {
  const kept = issues.slice(0, MAX_ISSUES).filter((issue) => !isUnread(issue));
  return kept.map((issue) => {
    const path = issue.path.map((key) => (typeof key === 'string' ? shorten(key, 100) : key));
    const [rule, message] = [issue.rule, shorten(issue.message, MAX_MESSAGE)];
    const bound: FieldIssue = issue.in ? { path, rule, message, in: issue.in } : { path, rule, message };
    const value = showable(issue);
    // It is not enumerable, so that a format which sends the issues as they are repeats no value.
    if (value !== undefined) Object.defineProperty(bound, 'value', { value });
    if (wasBlank(issue)) blanks.add(bound);
    return bound;
  });
}

/** The text followed by its first issues, for places that have room for one line only. */
export function summarise(text: string, issues: readonly FieldIssue[], omitted: number): string {
  if (issues.length === 0) return text;
  const parts = issues
    .slice(0, SUMMED_UP)
    .map(({ path, message }) => (path.length ? `${dottedPath(path)}: ${message}` : message));
  const more = issues.length - parts.length + omitted;
  return `${text} (${parts.join('; ')}${more ? `; and ${more} more` : ''})`;
}
