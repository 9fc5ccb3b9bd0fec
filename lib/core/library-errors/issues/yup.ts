import { threshold, type FieldIssue, type ValidatorName } from '../../errors/issues';
import { safeGet, splitPath } from '../../support/values';
import type { IssueSource } from './issue-budget';
import { fieldIssue, rulesFrom } from './read-issue';
import type { IssueReader, LibraryObject } from './reader';

const ruleByType = rulesFrom({
  required: 'required optionality nullable',
  not_included: 'oneOf',
  included: 'notOneOf',
  length_invalid: 'length',
  not_an_integer: 'integer',
  not_an_email_address: 'email',
  invalid_format: 'matches url uuid datetime',
});

function isYupError({ name, inner, errors: messages }: LibraryObject): boolean {
  return name === 'ValidationError' && Array.isArray(inner) && Array.isArray(messages);
}

/** Yup's error holds all the failures in `inner`, or is itself the only one. */
export function issuesInYupError(error: LibraryObject): LibraryObject[] | undefined {
  if (!isYupError(error)) return undefined;
  const inner = error.inner as LibraryObject[];
  return inner.length > 0 ? inner : [error];
}

/** Yup's `min` and `max` limit a length or a value, depending on the type. */
function limitRule(isMinimum: boolean, params: unknown): ValidatorName {
  const value = safeGet(params, 'value');
  if (typeof value === 'string' || Array.isArray(value)) return isMinimum ? 'too_short' : 'too_long';
  const exclusiveLimit = safeGet(params, 'more') ?? safeGet(params, 'less');
  return threshold(isMinimum, exclusiveLimit !== undefined);
}

function ruleOf({ type, params }: LibraryObject): ValidatorName {
  return type === 'min' || type === 'max' ? limitRule(type === 'min', params) : ruleByType(type);
}

/** Yup's message for a wrong type ends with the value, which may be a password. */
const QUOTED_VALUE = /(?:, but the final value was| for value|\. The validated value was): `.*/s;

function readIssue(issue: LibraryObject, { input }: IssueSource): FieldIssue[] {
  const facts = {
    path: splitPath(issue.path),
    rule: ruleOf(issue),
    message: String(issue.message).replace(QUOTED_VALUE, ''),
    isMissing: false,
    minimum: safeGet(issue.params, 'min'),
  };
  return [fieldIssue(facts, input)];
}

export const yupIssues: IssueReader = { ownsIssue: isYupError, readIssue, issuesIn: issuesInYupError };
