import type { ErrorKind } from '../errors/base-error';
import { errors, type ErrorFactory } from '../errors/catalogue';
import { dumbDown } from '../errors/dumb-down';
import { wasBlank, type FieldIssue } from '../errors/issues';
import { completed, NAMED_BY_STATUS, type ShortDefinition } from '../errors/status';
import * as is from '../support/checks';
import { checkOptions } from '../support/options';
import { getOwn, groupBy, mapValues } from '../support/values';
import { definedNameOf, type Failure, type Format } from './format';
import { arraySchema, BOOLEAN, objectSchema, STRING, type JsonSchema } from './json-schema';

const SETOPS_NAMES = new Map([
  [errors.Unknown.code, 'ServerFailure'],
  [errors.NotImplemented.code, 'CodeCurrentlyNotSupported'],
  [errors.MissingAuth.code, 'SessionInvalid'],
  [errors.Denied.code, 'CodeInsufficientPrivileges'],
  [errors.InvalidArguments.code, 'ValidationFailed'],
  [errors.MissingArguments.code, 'ValidationFailed'],
]);

/** The error's name, or SetOps' own where it has one of just that meaning. */
function serviceCode(failure: Failure): string {
  const { code, name, kind } = failure;
  if (!isBuiltIn(failure)) return name;
  if (definedNameOf(failure) === errors.Generic.name && kind === 'fault') return 'ServerFailure';
  if (code >= errors.LoginFailed.code && code <= errors.LoginNoMatch.code) return 'CredentialsInvalid';
  return SETOPS_NAMES.get(code) ?? name;
}

/** A built-in error, a subclass of one, or a built-in category that stands in for an error under paranoia. */
function isBuiltIn(failure: Failure): boolean {
  const { code } = failure;
  const name = definedNameOf(failure);
  const named = getOwn(NAMED_BY_STATUS, name) as ShortDefinition | undefined;
  if (named) return completed(named).code === code;
  const builtIn = getOwn(errors, name) as ErrorFactory | undefined;
  return (
    builtIn === errors.Generic || (builtIn !== undefined && dumbDown(builtIn.code, 3) === dumbDown(code, 3))
  );
}

/** SetOps' list has no general "not found" or "exists". */
const UNLISTED = /^(?:UnresolvedIdentifier|ResourceAlreadyExists|ResourceNotFound|Conflict|Gone)$/;

/** The nearest code in SetOps' list, for a built-in error. It goes by the kind and the status, which paranoia keeps. */
function strictServiceCode(failure: Failure): string {
  const { code, kind, status } = failure;
  const name = definedNameOf(failure);
  if (!isBuiltIn(failure) || UNLISTED.test(name)) return failure.name;
  if (kind === 'authentication') {
    if (status === 403) return 'CodeInsufficientPrivileges';
    return code >= errors.LoginFailed.code ? 'CredentialsInvalid' : 'SessionInvalid';
  }
  if (kind === 'validation' || name === errors.Usage.name) return 'ValidationFailed';
  if (kind === 'state' || status === 501) return 'CodeCurrentlyNotSupported';
  const isOverload =
    name === errors.Overload.name || status === 429 || (status === 503 && name === errors.Service.name);
  return isOverload ? 'Overload' : 'ServerFailure';
}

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

/** Holds the rules of the parameters as a whole, or of a field that also has issues inside it. */
const OWN = '_base';

const RULES_OR_FIELDS = { anyOf: [arraySchema(STRING), { type: 'object', additionalProperties: true }] };

const SERVICE_ERROR: JsonSchema = {
  title: 'ServiceError',
  ...objectSchema(
    { type: { enum: Object.values(TYPES) }, code: STRING, temporary: BOOLEAN, request_id: STRING },
    { validation_errors: { type: 'object', additionalProperties: RULES_OR_FIELDS } },
  ),
};

interface Keyed {
  readonly keys: readonly string[];
  readonly rule: string;
}

/** An index joins the key before it: `['commands', 0]` is `commands[0]`. */
function keyed({ path, rule }: FieldIssue): Keyed {
  const keys: string[] = [];
  for (const key of path) keys.push(typeof key === 'number' ? `${keys.pop() ?? ''}[${key}]` : key);
  return { keys, rule };
}

function nest(issues: readonly Keyed[]): Record<string, unknown> {
  const groups = groupBy(issues, ({ keys }) => keys[0] ?? OWN);
  return mapValues(groups, (group) => {
    const inner = group.map(({ keys, rule }) => ({ keys: keys.slice(1), rule }));
    return inner.some(({ keys }) => keys.length > 0)
      ? nest(inner)
      : [...new Set(inner.map(({ rule }) => rule))];
  });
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
  const ruleOf = (issue: FieldIssue): Keyed =>
    keyed(strict && wasBlank(issue) ? { ...issue, rule: 'required' } : issue);
  const rulesOf = ({ issues, status, code }: Failure): object | undefined => {
    if (issues.length > 0) return nest(issues.map(ruleOf));
    const rule = code === errors.MissingArguments.code ? 'required' : 'invalid';
    return strict && status === 422 ? { [OWN]: [rule] } : undefined;
  };

  return {
    issueStatus: 422,
    validationStatus: strict ? 422 : undefined,
    schemas: { success: (payload) => payload, error: SERVICE_ERROR },
    success: ({ payload }) => payload,
    error: (failure) => ({
      type: TYPES[failure.kind],
      code: (strict ? strictServiceCode : serviceCode)(failure),
      validation_errors: rulesOf(failure),
      temporary: failure.temporary,
      request_id: failure.requestId,
    }),
  };
}
