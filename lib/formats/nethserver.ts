import { errors } from '../errors/catalogue';
import { aBoolean, checkOptions } from '../support/options';
import { dottedPath, type Path } from '../support/values';
import type { Failure, Format } from './format';
import { BOOLEAN, objectSchema, STRING } from './json-schema';

export interface NethServerFormatOptions {
  /** Follow NethServer to the letter: a prop's issue is named by the prop, and input must be an object. Default: false. */
  strict?: boolean;
}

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
  return path.slice(path.slice(0, -1).indexOf('props') + 1);
}

function describe({ code, text, title, issues, details }: Failure, strict: boolean): object {
  const type = issues.length > 0 ? 'NotValid' : (TYPES.get(code) ?? 'Error');
  if (type !== 'NotValid') return { type, message: text, attributes: details };
  return {
    type,
    message: text === title ? 'Validation failed' : text,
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
  checkOptions('nethServerFormat', options, { strict: aBoolean });
  const { strict = false } = options;

  return {
    needsObject: strict,
    schemas: SCHEMAS,
    success: ({ payload = { state: 'success' } }) => payload,
    error: (failure) => ({ ...describe(failure, strict), temporary: failure.temporary || undefined }),
  };
}
