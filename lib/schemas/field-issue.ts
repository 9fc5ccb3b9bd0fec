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

export function looksSecret(path: readonly (string | number)[]): boolean {
  const names = path.join(' ');
  return SECRET_PART.test(names) || SECRET_WORD.test(names.replace(/(?<=[a-z])(?=[A-Z])/g, ' '));
}

export function threshold(isMinimum: boolean, isExclusive: boolean): ValidatorName {
  if (isMinimum) return isExclusive ? 'less_than_or_equal_to_threshold' : 'less_than_threshold';
  return isExclusive ? 'greater_than_or_equal_to_threshold' : 'greater_than_threshold';
}
