import { errors } from '../errors/catalogue';
import * as is from '../support/checks';
import { checkOptions, checkValue } from '../support/options';
import { dottedPath, isPlainObject, type Path } from '../support/values';
import type { Failure, Format } from './format';
import { BOOLEAN, objectSchema, STRING } from './json-schema';

export interface NethServerFormatOptions {
  /** Follow NethServer to the letter: a prop's issue is named by the prop, and input must be an object. Default: false. */
  strict?: boolean;
}

/** NethServer's `type` for a result code. Any other code has the type `Error`. */
const TYPES = new Map([
  [errors.InvalidRequest.code, 'InvalidInput'],
  [errors.EventFailed.code, 'EventFailed'],
  [errors.InvalidArguments.code, 'NotValid'],
  [errors.MissingArguments.code, 'NotValid'],
]);

const SCHEMAS: Format['schemas'] = {
  success: (payload, isCertain) =>
    isCertain ? payload : { anyOf: [payload, objectSchema({ state: { const: 'success' } })] },
  error: {
    title: 'NethServerError',
    ...objectSchema(
      { type: { enum: ['Error', ...new Set(TYPES.values())] }, message: STRING },
      { attributes: {}, temporary: BOOLEAN },
    ),
  },
};

/** NethServer's forms find the field for `props.IpAddress` by the name `IpAddress`. */
function withinProps(path: Path): Path {
  const parentKeys = path.slice(0, -1);
  return path.slice(parentKeys.indexOf('props') + 1);
}

function errorBody({ code, name, text, title, issues, details }: Failure, strict: boolean): object {
  const type = issues.length > 0 ? 'NotValid' : (TYPES.get(code) ?? 'Error');
  if (type !== 'NotValid') return { type, message: text, attributes: details };

  // NethServer's own message replaces our default one, but never one that the app wrote.
  const isStandardError = issues.length > 0 || Object.hasOwn(errors, name);
  const hasDefaultMessage = isStandardError && text === title;
  return {
    type,
    message: hasDefaultMessage ? 'Validation failed' : text,
    attributes: issues.map(({ path, value, rule }) => ({
      parameter: dottedPath(strict ? withinProps(path) : path),
      value,
      error: rule,
    })),
  };
}

/**
 * NethServer's protocol: a bare payload, or an error of one of four types with a real status.
 *
 * @example
 * restApi({ format: nethServerFormat({ strict: true }) });
 */
export function nethServerFormat(options: NethServerFormatOptions = {}): Format {
  checkOptions('nethServerFormat', options, { strict: is.boolean });
  const { strict = false } = options;

  return {
    needsObject: strict,
    schemas: SCHEMAS,
    success: ({ payload = { state: 'success' } }) => payload,
    error: (failure) => ({ ...errorBody(failure, strict), temporary: failure.temporary || undefined }),
  };
}

export interface HintsOptions {
  /** A hint about the module as a whole. */
  message?: string | null;
  /** Where to read more. */
  link?: string | null;
  /** A hint for each property that has one. */
  details?: Readonly<Record<string, string>> | null;
}

export interface Hints extends Required<HintsOptions> {
  count: number;
}

export interface EsmithRecord<Props> {
  name: string;
  type: string;
  props: Props;
}

function orNull({ expected, test }: is.Check): is.Check {
  return { expected: `${expected} or null`, test: (value) => value === null || test(value) };
}

const hintChecks: is.Checks<HintsOptions> = {
  message: orNull(is.string),
  link: orNull(is.string),
  details: orNull({
    expected: 'an object of strings',
    test: (value) => isPlainObject(value) && Object.values(value).every(is.string.test),
  }),
};

/**
 * NethServer's configuration hints. The message counts as one, and so does each detail.
 *
 * @example
 * reply(res, hints({ details: { snmpd: 'service_not_consistent' } }));
 */
export function hints(options: HintsOptions = {}): Hints {
  checkOptions('hints', options, hintChecks);
  const { message, link, details } = options;
  const detailCount = Object.keys(details ?? {}).length;
  return {
    count: detailCount + (message ? 1 : 0),
    details: detailCount > 0 ? { ...details } : null,
    message: message || null,
    link: link || null,
  };
}

/**
 * A record of NethServer's esmith database. Letter case is kept.
 *
 * @example
 * reply(res, esmithRecord('goofy', 'local', { IpAddress: '192.168.1.22' }));
 */
export function esmithRecord<Props extends object>(
  name: string,
  type: string,
  props: Props,
): EsmithRecord<Props> {
  checkValue('esmithRecord', 'name', name, is.name);
  checkValue('esmithRecord', 'type', type, is.name);
  checkValue('esmithRecord', 'props', props, is.plainObject);
  const reserved = ['name', 'type'].find((key) => Object.hasOwn(props, key));
  if (reserved)
    throw new TypeError(`esmithRecord: "${reserved}" is reserved and cannot be a prop; rename it`);
  return { name, type, props: { ...props } };
}
