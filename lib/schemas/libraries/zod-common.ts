import { peek, type Path } from '../../support/values';
import type { IssueReader, Outcome, Raw } from '../adapter';
import { threshold, type FieldIssue, type ValidatorName } from '../field-issue';
import { nearestBranch } from '../nearest';
import { fieldIssue, pathOf, rulesFrom, unionRule } from '../read-issue';
import { ANY, convertsBlank, scalar, type ScalarType, type Shape } from '../shape';

interface Result {
  readonly data?: unknown;
  readonly error?: Outcome;
}

export interface Parser {
  safeParse?(input: unknown): Result;
  safeParseAsync?(input: unknown): Promise<Result>;
}

const outcomeOf = ({ data, error }: Result): Outcome => error ?? { value: data };

/**
 * Zod's standard `validate` first tries a schema as if it were sync. That runs an async refinement twice, and leaves
 * the first run's rejection unhandled, which ends the process.
 */
export function runZod(
  schema: Parser,
  input: unknown,
  isSync: boolean,
): Outcome | Promise<Outcome> | undefined {
  return isSync && schema.safeParse
    ? outcomeOf(schema.safeParse(input))
    : schema.safeParseAsync?.(input).then(outcomeOf);
}

/** `z.preprocess` gets the text as it was sent. What it has to produce tells what a blank means. */
export function preprocessed(
  { types, item, objects, open }: Shape,
  convert: (text: string, context: object) => unknown,
): Shape {
  if (item ?? objects ?? open) return ANY;
  const takesBlank = (): boolean => convertsBlank((text) => convert(text, { issues: [] }));
  return { types: [types?.includes('string') ? 'string' : 'own'], takesBlank, hasConverter: true };
}

/** A number, a bigint or a date. Under `z.coerce` a bigint still needs its digits from the JSON text. */
export function coercible(type: ScalarType, isCoerced: unknown): Shape {
  if (!isCoerced) return scalar(type);
  return type === 'bigint' ? { types: ['own', type] } : { types: ['own'], isOwnNumber: type !== 'date' };
}

const byCode = rulesFrom({
  multiple_of_invalid: 'not_multiple_of',
  not_included: 'invalid_value invalid_enum_value invalid_literal invalid_union_discriminator',
  invalid_format: 'invalid_date',
});

function boundRule({ code, origin, type, exact, inclusive }: Raw): ValidatorName {
  const isMinimum = code === 'too_small';
  if (!['string', 'array', 'set', 'file'].includes(String(origin ?? type))) {
    return threshold(isMinimum, inclusive === false);
  }
  return exact ? 'length_invalid' : isMinimum ? 'too_short' : 'too_long';
}

/** The issues of each branch of a failed union. */
function branchesOf({ errors, unionErrors }: Raw): Raw[][] {
  return (errors ?? (unionErrors as Raw[] | undefined)?.map(({ issues }) => issues) ?? []) as Raw[][];
}

function ruleOf(issue: Raw): ValidatorName {
  switch (issue.code) {
    case 'too_small':
    case 'too_big':
      return boundRule(issue);
    case 'invalid_type':
      return issue.expected === 'int' || issue.expected === 'integer' ? 'not_an_integer' : 'invalid';
    case 'invalid_format':
    case 'invalid_string':
      return (issue.format ?? issue.validation) === 'email' ? 'not_an_email_address' : 'invalid_format';
    case 'invalid_union':
      return issue.discriminator ? 'not_included' : unionRule(branchesOf(issue).flat().map(ruleOf));
    default:
      return byCode(issue.code);
  }
}

function metNothing(issue: Raw): boolean | undefined {
  if ('input' in issue) return issue.input === undefined || issue.input === null;
  if (issue.code !== 'invalid_type') return undefined;
  const received = /received (\w+)$/.exec(String(issue.message))?.[1] ?? issue.received;
  return received === undefined ? undefined : received === 'undefined' || received === 'null';
}

function readZodIssue(issue: Raw, input: unknown, _shape?: Shape, above: Path = []): FieldIssue[] {
  const [path, whole] = [[...above, ...pathOf(issue)], String(issue.message)];
  if (issue.code === 'unrecognized_keys' && Array.isArray(issue.keys)) {
    return issue.keys.map((key) => ({
      path: [...path, String(key)],
      rule: 'invalid',
      message: 'is not allowed',
    }));
  }
  // Zod 3's stock message for an enum ends with the value, which may be a password.
  const isStock = issue.received !== undefined && whole.startsWith('Invalid ');
  const message = isStock ? whole.replace(/, received '.*$/s, '') : whole;
  const read = fieldIssue(
    { path, rule: ruleOf(issue), message, isMissing: metNothing(issue), minimum: issue.minimum },
    input,
  );
  if (issue.code === 'invalid_union') {
    // In Zod 4 a branch's paths start at the union.
    const readBranch = (branch: Raw[]): FieldIssue[] =>
      branch.flatMap((one) => readZodIssue(one, input, undefined, issue.errors ? path : []));
    return nearestBranch(read, branchesOf(issue).map(readBranch));
  }
  const chosen = peek(issue.params, 'rule');
  return [typeof chosen === 'string' ? { ...read, rule: chosen } : read];
}

export const zodIssues: IssueReader = {
  ownsIssue: ({ code }) => typeof code === 'string',
  readIssue: readZodIssue,
  issuesIn: ({ name, issues }) => /^\$?ZodError$/.test(String(name)) && issues,
};
