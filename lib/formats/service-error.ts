import type { ErrorKind } from '../errors/api-error';
import { errors } from '../errors/catalogue';
import { wasBlank } from '../errors/issues';
import type { FieldIssue } from '../schemas/field-issue';
import { aBoolean, checkOptions } from '../support/options';
import type { Failure, Format } from './format';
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

/** Holds the rules of the parameters as a whole, or of a field that also has issues inside it. */
const OWN = '_base';

const SERVICE_ERROR: JsonSchema = {
  title: 'ServiceError',
  ...objectSchema(
    { type: { enum: Object.values(TYPES) }, code: STRING, temporary: BOOLEAN, request_id: STRING },
    {
      validation_errors: {
        type: 'object',
        additionalProperties: {
          anyOf: [arraySchema(STRING), { type: 'object', additionalProperties: true }],
        },
      },
    },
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
  const groups = new Map<string, Keyed[]>();
  for (const { keys, rule } of issues) {
    const key = keys[0] ?? OWN;
    groups.set(key, [...(groups.get(key) ?? []), { keys: keys.slice(1), rule }]);
  }
  // fromEntries makes `__proto__` a key like any other.
  return Object.fromEntries(
    [...groups].map(([key, group]) => {
      const isLeaf = group.every(({ keys }) => keys.length === 0);
      return [key, isLeaf ? [...new Set(group.map(({ rule }) => rule))] : nest(group)];
    }),
  );
}

/**
 * SetOps' convention: a bare payload, or a service error with a real status.
 *
 * @example
 * restApi({ format: serviceErrorFormat({ strict: true }) });
 */
export function serviceErrorFormat(options: ServiceErrorFormatOptions = {}): Format {
  checkOptions('serviceErrorFormat', options, { strict: aBoolean });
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
