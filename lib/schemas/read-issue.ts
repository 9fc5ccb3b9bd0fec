import { isRecord, own, splitPath, type Path } from '../support/values';
import type { Raw } from './adapter';
import { VALIDATOR_NAMES, type FieldIssue, type ValidatorName } from './field-issue';

/** Stands for an input that is not at hand, as with an error that was thrown. */
export const UNSEEN = Symbol('unseen');

/** The path of an issue that has the Standard Schema's form. */
export function pathOf({ path }: Raw): Path {
  // Some libraries give one text, with dots between the keys.
  if (typeof path === 'string')
    return splitPath(path).map((key) => (/^\d+$/.test(String(key)) ? Number(key) : key));
  return [...((path ?? []) as unknown[])].map((segment) => {
    const key = isRecord(segment) ? segment.key : segment;
    return typeof key === 'number' ? key : String(key);
  });
}

export const valueAt = (input: unknown, path: Path): unknown => path.reduce<unknown>(own, input);

function isAbsent(path: Path, input: unknown): boolean {
  let value = input;
  for (const key of path) {
    // Only a transform makes fields of a scalar.
    if (value !== undefined && typeof value !== 'object') return false;
    value = own(value, key);
  }
  return value === undefined || value === null;
}

/** What an adapter has read from an issue. */
interface Reading extends Pick<FieldIssue, 'path' | 'rule' | 'message'> {
  /** Whether the library met nothing. It knows better than the input, which a transform may have changed. */
  readonly isMissing?: boolean;
  /** The least length, for `too_short`. */
  readonly minimum?: unknown;
}

/** Settles the rule in the same way for every library, and adds the rejected value. */
export function fieldIssue(
  { path, rule, message, isMissing, minimum = 1 }: Reading,
  input: unknown,
): FieldIssue {
  const value = valueAt(input, path);
  const isRequired =
    (isMissing ?? ((rule === 'invalid' || rule === 'not_included') && isAbsent(path, input))) ||
    (rule === 'too_short' && value === '' && minimum === 1);
  const chosen = (VALIDATOR_NAMES as readonly string[]).includes(message) ? message : undefined;
  return { path, rule: chosen ?? (isRequired ? 'required' : rule), message, value };
}

/** A lookup of rules, from a table of each rule and its library's words for it. */
export function rulesFrom(table: Partial<Record<ValidatorName, string>>): (word: unknown) => ValidatorName {
  const pairs = Object.entries(table).flatMap(([rule, words]) =>
    words.split(' ').map((word) => [word, rule] as const),
  );
  const rules = new Map<unknown, string>(pairs);
  return (word) => (rules.get(word) ?? 'invalid') as ValidatorName;
}

/** A union of fixed values is a list of choices. Any other union is just invalid. */
export function unionRule(rules: readonly string[]): ValidatorName {
  return rules.length > 0 && rules.every((rule) => rule === 'not_included') ? 'not_included' : 'invalid';
}
