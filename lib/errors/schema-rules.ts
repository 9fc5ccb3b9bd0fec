import { peek } from '../support/values';
import type { ValidatorName } from './issues';

/** A validator's issue, with the members that its library adds to the standard ones. */
export type RawIssue = Readonly<Record<string, unknown>>;

const BY_CODE = new Map<unknown, ValidatorName>(
  Object.entries({
    too_short: 'min_length min_size min_bytes min_entries min_graphemes min_words non_empty minLength',
    too_long: 'max_length max_size max_bytes max_entries max_graphemes max_words empty maxLength',
    length_invalid:
      'length size bytes entries graphemes words not_length not_size not_bytes not_entries not_graphemes ' +
      'not_words exactLength',
    less_than_threshold: 'min_value',
    less_than_or_equal_to_threshold: 'gt_value',
    greater_than_threshold: 'max_value',
    greater_than_or_equal_to_threshold: 'lt_value',
    not_an_integer: 'integer safe_integer',
    multiple_of_invalid: 'not_multiple_of multiple_of',
    included: 'not_value not_values',
    not_included:
      'invalid_value invalid_enum_value invalid_literal picklist enum literal value values variant unit',
    not_an_email_address: 'email rfc_email',
    invalid_format:
      'regex url uuid ulid cuid2 nanoid ip ipv4 ipv6 mac mac48 mac64 base64 decimal digits hexadecimal hex_color ' +
      'octal slug emoji hash imei bic isbn isrc domain_name credit_card starts_with ends_with includes excludes ' +
      'iso_date iso_date_time iso_date_time_second iso_time iso_time_second iso_timestamp iso_week invalid_date',
  }).flatMap(([rule, codes]) => codes.split(' ').map((code) => [code, rule as ValidatorName] as const)),
);

export function threshold(isMinimum: boolean, isExclusive: boolean): ValidatorName {
  if (isMinimum) return isExclusive ? 'less_than_or_equal_to_threshold' : 'less_than_threshold';
  return isExclusive ? 'greater_than_or_equal_to_threshold' : 'greater_than_threshold';
}

function zodBound({ code, origin, type, exact, inclusive }: RawIssue): ValidatorName {
  const isMinimum = code === 'too_small';
  if (!['string', 'array', 'set', 'file'].includes(String(origin ?? type))) {
    return threshold(isMinimum, inclusive === false);
  }
  return exact ? 'length_invalid' : isMinimum ? 'too_short' : 'too_long';
}

/** A union of fixed values is a list of choices. Any other union is just invalid. */
function unionRule({ errors, issues, discriminator }: RawIssue): ValidatorName {
  const branches = [errors ?? issues ?? []].flat(2) as RawIssue[];
  const isChoice = branches.length > 0 && branches.every((branch) => libraryRule(branch) === 'not_included');
  return isChoice || discriminator ? 'not_included' : 'invalid';
}

/** The validator name for an issue of Zod, Valibot or ArkType. It describes the bad value. */
export function libraryRule(issue: RawIssue): ValidatorName {
  const code = issue.code ?? issue.type;
  switch (code) {
    case 'too_small':
    case 'too_big':
      return zodBound(issue);
    case 'min':
    case 'max':
    case 'after':
    case 'before':
      return threshold(code === 'min' || code === 'after', issue.exclusive === true);
    case 'invalid_type':
      return issue.expected === 'int' || issue.expected === 'integer' ? 'not_an_integer' : 'invalid';
    case 'divisor':
      return issue.rule === 1 ? 'not_an_integer' : 'multiple_of_invalid';
    case 'invalid_format':
    case 'invalid_string':
    case 'pattern': {
      const format = issue.format ?? issue.validation ?? peek(issue.meta, 'format');
      return format === 'email' ? 'not_an_email_address' : 'invalid_format';
    }
    case 'invalid_union':
    case 'union':
      return unionRule(issue);
    case 'discriminant':
      return issue.discriminantKind === 'unit' && issue.expected !== 'boolean' ? 'not_included' : 'invalid';
    default:
      return BY_CODE.get(code) ?? 'invalid';
  }
}
