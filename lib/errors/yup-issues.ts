import { own, peek, splitPath } from '../support/values';
import type { FieldIssue, ValidatorName } from './issues';
import { threshold, type RawIssue } from './schema-rules';

const BY_TYPE: Readonly<Record<string, ValidatorName | undefined>> = {
  required: 'required',
  optionality: 'required',
  nullable: 'required',
  oneOf: 'not_included',
  notOneOf: 'included',
  length: 'length_invalid',
  integer: 'not_an_integer',
  email: 'not_an_email_address',
  matches: 'invalid_format',
  url: 'invalid_format',
  uuid: 'invalid_format',
  datetime: 'invalid_format',
};

export function isYupError({ name, inner, errors: messages }: RawIssue): boolean {
  return name === 'ValidationError' && Array.isArray(inner) && Array.isArray(messages);
}

/** Yup's error is its one failure, or holds them all. */
export function yupFailures(error: RawIssue): RawIssue[] {
  const inner = error.inner as RawIssue[];
  return inner.length > 0 ? inner : [error];
}

function boundRule(isMinimum: boolean, params: unknown): ValidatorName {
  const value = peek(params, 'value');
  if (typeof value === 'string' || Array.isArray(value)) return isMinimum ? 'too_short' : 'too_long';
  return threshold(isMinimum, (peek(params, 'more') ?? peek(params, 'less')) !== undefined);
}

/** One failure of Yup's. Its message for a wrong type quotes the value, which may be a password. */
export function yupIssue({ type, path, message, params }: RawIssue): FieldIssue {
  return {
    path: splitPath(path),
    rule:
      type === 'min' || type === 'max'
        ? boundRule(type === 'min', params)
        : ((own(BY_TYPE, String(type)) as ValidatorName | undefined) ?? 'invalid'),
    message: String(message).replace(/(?:, but the final value was| for value): `.*/s, ''),
  };
}
