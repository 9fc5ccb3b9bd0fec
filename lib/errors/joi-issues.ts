import { isRecord, peek, type Path } from '../support/values';
import type { FieldIssue, ValidatorName } from './issues';
import type { RawIssue } from './schema-rules';

const BY_TYPE: readonly (readonly [RegExp, ValidatorName])[] = [
  [/^(?:any\.required|string\.empty)$/, 'required'],
  [/^any\.only$/, 'not_included'],
  [/^any\.invalid$/, 'included'],
  [/^(?:number|date)\.min$/, 'less_than_threshold'],
  [/^(?:number|date)\.max$/, 'greater_than_threshold'],
  [/\.(?:greater|positive)$/, 'less_than_or_equal_to_threshold'],
  [/\.(?:less|negative)$/, 'greater_than_or_equal_to_threshold'],
  [/\.min$/, 'too_short'],
  [/\.max$/, 'too_long'],
  [/\.length$/, 'length_invalid'],
  [/\.integer$/, 'not_an_integer'],
  [/\.multiple$/, 'multiple_of_invalid'],
  [/\.email$/, 'not_an_email_address'],
  [/^string\.(?!base$)|^date\.format$/, 'invalid_format'],
];

export function isJoiDetail({ type, context }: RawIssue): boolean {
  return typeof type === 'string' && type.includes('.') && isRecord(context);
}

/** One of the `details` of Joi's error. Its message for a pattern quotes the value, which may be a password. */
export function joiIssue({ type, path, message, context }: RawIssue): FieldIssue {
  const isNull = peek(context, 'value') === null && String(type).endsWith('.base');
  return {
    path: path as Path,
    rule: isNull ? 'required' : (BY_TYPE.find(([pattern]) => pattern.test(String(type)))?.[1] ?? 'invalid'),
    message: String(message).replace(/ with value ".*"(?= (?:fails to match|matches) the )/s, ''),
  };
}
