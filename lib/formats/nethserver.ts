import { errors } from '../errors/catalogue';
import { checkOptions } from '../support/options';
import { dottedPath } from '../support/values';
import type { Failure, Format } from './format';
import { BOOLEAN, objectSchema, STRING } from './json-schema';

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

function describe({ code, text, title, issues, details }: Failure): object {
  const type = issues.length > 0 ? 'NotValid' : (TYPES.get(code) ?? 'Error');
  if (type !== 'NotValid') return { type, message: text, attributes: details };
  return {
    type,
    message: text === title ? 'Validation failed' : text,
    attributes: issues.map(({ path, value, rule }) => ({ parameter: dottedPath(path), value, error: rule })),
  };
}

/**
 * NethServer's protocol: a bare payload, or an error of one of four types with a real status.
 *
 * @example
 * envelope({ format: nethServerFormat(), requestEnvelope: false });
 */
export function nethServerFormat(): Format;
export function nethServerFormat(options: unknown = {}): Format {
  checkOptions('nethServerFormat', options, {});
  return {
    schemas: SCHEMAS,
    success: ({ payload = { state: 'success' } }) => payload,
    error: (failure) => ({ ...describe(failure), temporary: failure.temporary || undefined }),
  };
}
