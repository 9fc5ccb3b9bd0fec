// Reads the issues of Zod 3 and Zod 4. Where two property names are tried, the first is Zod 4's.

import { threshold, type FieldIssue, type ValidatorName } from '../../errors/issues';
import { safeGet, type Path } from '../../support/values';
import { readList, type IssueSource } from './issue-budget';
import { fieldIssue, pathOf, rulesFrom } from './read-issue';
import type { IssueReader, LibraryObject } from './reader';
import { nearestBranch, unionRule } from './unions';

const ruleByCode = rulesFrom({
  multiple_of_invalid: 'not_multiple_of',
  not_included: 'invalid_value invalid_enum_value invalid_literal invalid_union_discriminator',
  invalid_format: 'invalid_date',
});

const TYPES_WITH_LENGTH = ['string', 'array', 'set', 'file'];

/** Zod's `too_small` and `too_big` are about a length or a value, depending on the type. */
function limitRule({ code, origin, type, exact, inclusive }: LibraryObject): ValidatorName {
  const isMinimum = code === 'too_small';
  if (!TYPES_WITH_LENGTH.includes(String(origin ?? type))) return threshold(isMinimum, inclusive === false);
  if (exact) return 'length_invalid';
  return isMinimum ? 'too_short' : 'too_long';
}

/** The issues of each branch of a failed union. */
function branchesOf({ errors, unionErrors }: LibraryObject): LibraryObject[][] {
  if (errors) return errors as LibraryObject[][];
  const branchErrors = (unionErrors ?? []) as { issues: LibraryObject[] }[];
  return branchErrors.map(({ issues }) => issues);
}

function ruleOf(issue: LibraryObject): ValidatorName {
  switch (issue.code) {
    case 'too_small':
    case 'too_big':
      return limitRule(issue);
    case 'invalid_type':
      return issue.expected === 'int' || issue.expected === 'integer' ? 'not_an_integer' : 'invalid';
    case 'invalid_format':
    case 'invalid_string':
      return (issue.format ?? issue.validation) === 'email' ? 'not_an_email_address' : 'invalid_format';
    case 'invalid_union':
      return issue.discriminator ? 'not_included' : unionRule(branchesOf(issue).flat(), ruleOf);
    default:
      return ruleByCode(issue.code);
  }
}

/** Whether Zod found no value, or undefined if the issue does not tell. */
function foundNoValue(issue: LibraryObject): boolean | undefined {
  if ('input' in issue) return issue.input === undefined || issue.input === null;
  if (issue.code !== 'invalid_type') return undefined;
  const receivedType = /received (\w+)$/.exec(String(issue.message))?.[1] ?? issue.received;
  if (receivedType === undefined) return undefined;
  return receivedType === 'undefined' || receivedType === 'null';
}

/** Zod 3's own message for an enum ends with the value, which may be a password. */
function messageOf(issue: LibraryObject): string {
  const message = String(issue.message);
  const isStock = issue.received !== undefined && message.startsWith('Invalid ');
  return isStock ? message.replace(/, received '.*$/s, '') : message;
}

/** Zod has one issue for all the unknown keys of an object, and we have one for each key. */
function readUnknownKeys(keys: readonly unknown[], objectPath: Path, source: IssueSource): FieldIssue[] {
  return readList(keys, source, (key) => [
    { path: [...objectPath, String(key)], rule: 'invalid', message: 'is not allowed' },
  ]);
}

function readBranches(union: LibraryObject, unionPath: Path, source: IssueSource): FieldIssue[][] {
  // A branch's paths start at the union in Zod 4, and at the root in Zod 3.
  const parentPath = union.errors ? unionPath : [];
  return branchesOf(union).map((branch) =>
    readList(branch, source, (issue) => readIssue(issue, source, parentPath)),
  );
}

function readIssue(issue: LibraryObject, source: IssueSource, parentPath?: Path): FieldIssue[] {
  const path = parentPath ? [...parentPath, ...pathOf(issue)] : pathOf(issue);
  if (issue.code === 'unrecognized_keys' && Array.isArray(issue.keys))
    return readUnknownKeys(issue.keys, path, source);

  const converted = fieldIssue(
    {
      path,
      rule: ruleOf(issue),
      message: messageOf(issue),
      isMissing: foundNoValue(issue),
      minimum: issue.minimum,
    },
    source.input,
  );
  if (issue.code === 'invalid_union') return nearestBranch(converted, readBranches(issue, path, source));

  // A refinement of the app's names its rule in `params`.
  const appRule = safeGet(issue.params, 'rule');
  return [typeof appRule === 'string' ? { ...converted, rule: appRule } : converted];
}

export const zodIssues: IssueReader = {
  ownsIssue: ({ code }) => typeof code === 'string',
  readIssue,
  issuesIn: ({ name, issues }) => (/^\$?ZodError$/.test(String(name)) ? issues : undefined),
};
