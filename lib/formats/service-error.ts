import type { ErrorKind } from '../errors/api-error';
import { errors } from '../errors/catalogue';
import type { FieldIssue } from '../errors/issues';
import { checkOptions } from '../support/options';
import type { Failure, Format } from './format';
import { arraySchema, BOOLEAN, objectSchema, STRING, type JsonSchema } from './json-schema';

const TYPES: Readonly<Record<ErrorKind, string>> = {
  fault: 'Fault',
  authentication: 'AuthenticationError',
  validation: 'ValidationError',
  state: 'StateError',
};

const SETOPS_NAMES = new Map([
  [errors.Unknown.code, 'ServerFailure'],
  [errors.NotImplemented.code, 'CodeCurrentlyNotSupported'],
  [errors.MissingAuth.code, 'SessionInvalid'],
  [errors.Denied.code, 'CodeInsufficientPrivileges'],
  [errors.LoginFailed.code, 'CredentialsInvalid'],
  [errors.LoginSeedMissing.code, 'CredentialsInvalid'],
  [errors.LoginNameMissing.code, 'CredentialsInvalid'],
  [errors.LoginPasswordMissing.code, 'CredentialsInvalid'],
  [errors.LoginNoMatch.code, 'CredentialsInvalid'],
  [errors.InvalidArguments.code, 'ValidationFailed'],
  [errors.MissingArguments.code, 'ValidationFailed'],
]);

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

function codeOf({ code, name, kind }: Failure): string {
  if (name === errors.Generic.name && kind === 'fault') return 'ServerFailure';
  return SETOPS_NAMES.get(code) ?? name;
}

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
 * envelope({ format: serviceErrorFormat(), requestEnvelope: false });
 */
export function serviceErrorFormat(): Format;
export function serviceErrorFormat(options: unknown = {}): Format {
  checkOptions('serviceErrorFormat', options, {});
  return {
    issueStatus: 422,
    schemas: { success: (payload) => payload, error: SERVICE_ERROR },
    success: ({ payload }) => payload,
    error: (failure) => ({
      type: TYPES[failure.kind],
      code: codeOf(failure),
      validation_errors: failure.issues.length > 0 ? nest(failure.issues.map(keyed)) : undefined,
      temporary: failure.temporary,
      request_id: failure.requestId,
    }),
  };
}
