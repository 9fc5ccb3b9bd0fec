import { looksSecret, type FieldIssue } from '../schemas/field-issue';
import { dottedPath, shorten } from '../support/values';

const MAX_ISSUES = 100;
const SUMMED_UP = 10;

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
export function boundIssues(issues: readonly FieldIssue[]): FieldIssue[] {
  return issues.slice(0, MAX_ISSUES).map((issue) => {
    const path = issue.path.map((key) => (typeof key === 'string' ? shorten(key, 100) : key));
    const [rule, message] = [issue.rule, shorten(issue.message, 200)];
    const bound: FieldIssue = issue.in ? { path, rule, message, in: issue.in } : { path, rule, message };
    const value = showable(issue);
    // It is not enumerable, so that a format which sends the issues as they are repeats no value.
    if (value !== undefined) Object.defineProperty(bound, 'value', { value });
    if (wasBlank(issue)) blanks.add(bound);
    return bound;
  });
}

/** The text followed by its first issues, for places that have room for one line only. */
export function sumUp(text: string, issues: readonly FieldIssue[], omitted: number): string {
  if (issues.length === 0) return text;
  const parts = issues
    .slice(0, SUMMED_UP)
    .map(({ path, message }) => (path.length ? `${dottedPath(path)}: ${message}` : message));
  const more = issues.length - parts.length + omitted;
  return `${text} (${parts.join('; ')}${more ? `; and ${more} more` : ''})`;
}
