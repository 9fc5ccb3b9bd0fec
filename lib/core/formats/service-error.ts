import type { ErrorKind } from '../errors/base-error';
import { errors } from '../errors/catalogue';
import { wasBlank, type FieldIssue } from '../errors/issues';
import * as is from '../support/checks';
import { checkOptions } from '../support/options';
import { groupBy, mapValues } from '../support/values';
import { type Failure, type Format } from './format';
import { arraySchema, BOOLEAN, objectSchema, STRING, type JsonSchema } from './json-schema';
import { serviceCode, strictServiceCode } from './service-codes';

export interface ServiceErrorFormatOptions {
  /** Follow SetOps to the letter: listed codes, 422 for every failed validation, `required` for a blank. Default: false. */
  strict?: boolean;
}

const TYPES: Readonly<Record<ErrorKind, string>> = {
  fault: 'Fault',
  authentication: 'AuthenticationError',
  validation: 'ValidationError',
  state: 'StateError',
};

/** The key for the rules of the parameters as a whole, or of a field that also has issues inside it. */
const BASE_KEY = '_base';

const RULES_OR_FIELDS = { anyOf: [arraySchema(STRING), { type: 'object', additionalProperties: true }] };

const SERVICE_ERROR: JsonSchema = {
  title: 'ServiceError',
  ...objectSchema(
    { type: { enum: Object.values(TYPES) }, code: STRING, temporary: BOOLEAN, request_id: STRING },
    { validation_errors: { type: 'object', additionalProperties: RULES_OR_FIELDS } },
  ),
};

/** A rule that was broken, with the keys that lead to it in `validation_errors`. */
interface BrokenRule {
  readonly keys: readonly string[];
  readonly rule: string;
}

/** An index joins the key before it: `['commands', 0]` is `commands[0]`. */
function keysOf(path: FieldIssue['path']): string[] {
  const keys: string[] = [];
  for (const key of path) {
    if (typeof key === 'number') {
      const listKey = keys.pop() ?? '';
      keys.push(`${listKey}[${key}]`);
    } else {
      keys.push(key);
    }
  }
  return keys;
}

/** An object with a list of rules for each field, or another such object for a field with issues inside it. */
function nestByKeys(brokenRules: readonly BrokenRule[]): Record<string, unknown> {
  const byFirstKey = groupBy(brokenRules, ({ keys }) => keys[0] ?? BASE_KEY);
  return mapValues(byFirstKey, (group) => {
    const inner = group.map(({ keys, rule }) => ({ keys: keys.slice(1), rule }));
    const goesDeeper = inner.some(({ keys }) => keys.length > 0);
    return goesDeeper ? nestByKeys(inner) : [...new Set(inner.map(({ rule }) => rule))];
  });
}

function brokenRuleOf(issue: FieldIssue, strict: boolean): BrokenRule {
  return { keys: keysOf(issue.path), rule: strict && wasBlank(issue) ? 'required' : issue.rule };
}

function validationErrorsOf({ issues, status, code }: Failure, strict: boolean): object | undefined {
  if (issues.length > 0) return nestByKeys(issues.map((issue) => brokenRuleOf(issue, strict)));
  if (!strict || status !== 422) return undefined;
  // In SetOps every 422 names a rule, also where no field is to blame.
  return { [BASE_KEY]: [code === errors.MissingArguments.code ? 'required' : 'invalid'] };
}

/**
 * SetOps' convention: a bare payload, or a service error with a real status.
 *
 * @example
 * restApi({ format: serviceErrorFormat({ strict: true }) });
 */
export function serviceErrorFormat(options: ServiceErrorFormatOptions = {}): Format {
  checkOptions('serviceErrorFormat', options, { strict: is.boolean });
  const { strict = false } = options;
  const codeOf = strict ? strictServiceCode : serviceCode;

  return {
    issueStatus: 422,
    validationStatus: strict ? 422 : undefined,
    schemas: { success: (payload) => payload, error: SERVICE_ERROR },
    success: ({ payload }) => payload,
    error: (failure) => ({
      type: TYPES[failure.kind],
      code: codeOf(failure),
      validation_errors: validationErrorsOf(failure, strict),
      temporary: failure.temporary,
      request_id: failure.requestId,
    }),
  };
}
