// The steps that the issue readers of all schema libraries share.

import { VALIDATOR_NAMES, type FieldIssue, type ValidatorName } from '../../errors/issues';
import { getOwn, isRecord, splitPath, valueAt, type Path } from '../../support/values';
import type { LibraryObject } from './reader';

/** Stands for an input that is not at hand, as with an error that was thrown. */
export const NO_INPUT = Symbol('no input');

/** `stages.0.name` as `['stages', 0, 'name']`. */
function parseDottedPath(path: string): Path {
  return splitPath(path).map((key) => (/^\d+$/.test(String(key)) ? Number(key) : key));
}

/** A segment of a Standard Schema's path is a key, or an object that holds the key. */
function keyOf(segment: unknown): string | number {
  const key = isRecord(segment) ? segment.key : segment;
  return typeof key === 'number' ? key : String(key);
}

/** The path of an issue that has the Standard Schema's form. Some libraries give a string in place of the array. */
export function pathOf({ path }: LibraryObject): Path {
  if (typeof path === 'string') return parseDottedPath(path);
  // It is copied first, since ArkType's path is a subclass of Array.
  return [...((path ?? []) as unknown[])].map(keyOf);
}

function isAbsent(path: Path, input: unknown): boolean {
  let value = input;
  for (const key of path) {
    // A path that leads into a scalar is about the result of a transform, so the input says nothing of it.
    if (value !== undefined && typeof value !== 'object') return false;
    value = getOwn(value, key);
  }
  return value === undefined || value === null;
}

/** What a reader has learnt from a library's issue. */
interface IssueFacts extends Pick<FieldIssue, 'path' | 'rule' | 'message'> {
  /** Whether the library found no value. It knows better than the input, which a transform may have changed. */
  readonly isMissing?: boolean;
  /** The least length, for `too_short`. */
  readonly minimum?: unknown;
}

function isAboutMissingValue({ path, rule, isMissing }: IssueFacts, input: unknown): boolean {
  if (isMissing !== undefined) return isMissing;
  const mayMeanMissing = rule === 'invalid' || rule === 'not_included';
  return mayMeanMissing && isAbsent(path, input);
}

/** A least length of 1 is how most schemas say that a string is required. */
function demandsNonEmpty({ rule, minimum = 1 }: IssueFacts): boolean {
  return rule === 'too_short' && minimum === 1;
}

function finalRule(facts: IssueFacts, value: unknown, input: unknown): FieldIssue['rule'] {
  // An app picks the rule by giving a validator name as the message.
  if ((VALIDATOR_NAMES as readonly string[]).includes(facts.message)) return facts.message;
  if (isAboutMissingValue(facts, input)) return 'required';
  if (value === '' && demandsNonEmpty(facts)) return 'required';
  return facts.rule;
}

/** Settles the rule in the same way for every library, and adds the rejected value. */
export function fieldIssue(facts: IssueFacts, input: unknown): FieldIssue {
  const { path, message } = facts;
  const value = valueAt(input, path);
  // `validateRequest` sets `in` in a copy, which is much faster if the property is there already.
  return { path, rule: finalRule(facts, value, input), message, value, in: undefined };
}

/** Makes a lookup from a library's code to our rule. The table lists each rule's codes, with spaces between them. */
export function rulesFrom(table: Partial<Record<ValidatorName, string>>): (code: unknown) => ValidatorName {
  const rulesByCode = new Map<unknown, ValidatorName>();
  for (const [rule, codes] of Object.entries(table)) {
    for (const code of codes.split(' ')) rulesByCode.set(code, rule as ValidatorName);
  }
  return (code) => rulesByCode.get(code) ?? 'invalid';
}
