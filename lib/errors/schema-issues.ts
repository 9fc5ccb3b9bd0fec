import { isRecord, own, peek, type Path } from '../support/values';
import { looksSecret, VALIDATOR_NAMES, type FieldIssue } from './issues';
import { isJoiDetail, joiIssue } from './joi-issues';
import { libraryRule, type RawIssue } from './schema-rules';
import { isYupError, yupIssue } from './yup-issues';

/** Stands for an input that is not at hand, as with an error that was thrown. */
export const UNSEEN = Symbol('unseen');

function pathOf({ path }: RawIssue): Path {
  return Array.from((path ?? []) as unknown[], (segment) => {
    const key = isRecord(segment) ? segment.key : segment;
    return typeof key === 'number' ? key : String(key);
  });
}

/** Cuts the quoted value, which may be a password, from a library's stock message. The app's own stay whole. */
function messageOf(issue: RawIssue, path: Path, value: unknown): string {
  const { code, type, received, actual } = issue;
  const message = String(issue.message);
  // ArkType
  if (typeof actual === 'string' && (code === 'union' || message.endsWith(` (was ${actual})`))) {
    return message.replace(/ \(was .*$/s, '');
  }
  // Valibot and Zod 3
  if (received !== undefined && message.startsWith('Invalid ')) {
    return message.replace(/(?: but received |: Received |, received ').*$/s, '');
  }
  const isUnknownLibrary = code === undefined && type === undefined;
  const isQuoted = typeof value === 'string' && value.length > 3 && message.includes(value);
  return isUnknownLibrary && isQuoted && looksSecret(path) ? 'is not valid' : message;
}

/** Whether the library says that it met nothing. It knows better than the input, which a transform may have changed. */
function metNothing(issue: RawIssue): boolean | undefined {
  if (issue.code === 'required') return true;
  const key = ['input', 'data'].find((name) => name in issue);
  if (key) return issue[key] === undefined || issue[key] === null;
  const received =
    issue.code === 'invalid_type'
      ? (/received (\w+)$/.exec(String(issue.message))?.[1] ?? issue.received)
      : undefined;
  return received === undefined ? undefined : received === 'undefined' || received === 'null';
}

function isAbsent(path: Path, input: unknown): boolean {
  let value = input;
  for (const key of path) {
    // Only a transform makes fields of a scalar.
    if (value !== undefined && typeof value !== 'object') return false;
    value = own(value, key);
  }
  return value === undefined || value === null;
}

function ruleOf(issue: RawIssue, path: Path, input: unknown, value: unknown): string {
  const chosen = peek(issue.params, 'rule') ?? VALIDATOR_NAMES.find((name) => name === issue.message);
  if (typeof chosen === 'string') return chosen;
  const rule = libraryRule(issue);
  const mayBeMissing = rule === 'invalid' || rule === 'not_included';
  // Valibot gives the whole object as the input of a check that was forwarded to one field.
  const said = issue.kind === 'validation' ? undefined : metNothing(issue);
  if (said ?? (mayBeMissing && isAbsent(path, input))) return 'required';
  const minimum = issue.minimum ?? issue.requirement ?? issue.rule ?? 1;
  return rule === 'too_short' && value === '' && minimum === 1 ? 'required' : rule;
}

/** A validator's issue as field issues: one, or one for each unknown key that it lists. */
function convertIssue(issue: RawIssue, input: unknown): FieldIssue[] {
  const known = isJoiDetail(issue) ? joiIssue(issue) : isYupError(issue) ? yupIssue(issue) : undefined;
  const path = known?.path ?? pathOf(issue);
  const value = input === UNSEEN ? undefined : path.reduce<unknown>(own, input);
  if (known) return [{ ...known, value }];

  if (issue.code === 'unrecognized_keys' && Array.isArray(issue.keys)) {
    return issue.keys.map((key) => ({
      path: [...path, String(key)],
      rule: 'invalid',
      message: 'is not allowed',
    }));
  }
  // ArkType joins the failures of one value, and quotes the value above them.
  if (issue.code === 'intersection' && Array.isArray(issue.errors)) {
    return fieldIssues(issue.errors, input);
  }
  // Valibot words both a missing key and an unknown one this way.
  if (String(issue.message).startsWith('Invalid key: Expected')) {
    const missing = issue.input === undefined;
    return [
      { path, rule: missing ? 'required' : 'invalid', message: missing ? 'is required' : 'is not allowed' },
    ];
  }
  return [{ path, rule: ruleOf(issue, path, input, value), message: messageOf(issue, path, value), value }];
}

/** All of a validator's issues about `input` as field issues. */
export function fieldIssues(issues: Iterable<unknown>, input: unknown): FieldIssue[] {
  return Array.from(issues, (issue) => convertIssue(issue as RawIssue, input)).flat();
}

/** Field issues as they are, and a validator's converted. ArkType's have a `rule` too, with another meaning. */
export function toFieldIssues(issues: readonly object[]): FieldIssue[] {
  return Array.from(issues as readonly RawIssue[], (issue) =>
    typeof issue.rule === 'string' && !('expected' in issue && 'code' in issue)
      ? (issue as unknown as FieldIssue)
      : convertIssue(issue, UNSEEN),
  ).flat();
}
