import { summarise, type FieldIssue } from '../errors/issues';
import * as is from '../support/checks';
import { checkOptions } from '../support/options';
import type { Format } from './format';
import { arraySchema, BOOLEAN, INTEGER, ISSUE_LOCATION, objectSchema, STRING } from './json-schema';

export interface FossilFormatOptions {
  /** The value of the marker: the version of your server. Default: `'1'`. */
  version?: string;
  /** The key that marks a body as an envelope. Default: `'fossil'`. */
  marker?: string;
  /** What stands before a result code's four digits. Default: `'FOSSIL-'`. */
  prefix?: string;
  /** Sent as `apiVersion`. Default: not sent. */
  apiVersion?: number;
}

const ENVELOPE_KEY =
  /^(?:timestamp|result(?:Code|Text)|command|requestId|procTimeMs|(?:api|payload)Version|payload|warnings|g|temporary|issues|details)$/;

const checks: is.Checks<FossilFormatOptions> = {
  version: is.name,
  marker: {
    expected: 'a key that the envelope does not use already',
    test: (value) => is.name.test(value) && !ENVELOPE_KEY.test(value as string),
  },
  prefix: is.string,
  apiVersion: is.number,
};

function schemasFor(marker: string): Format['schemas'] {
  const always = { [marker]: STRING, timestamp: INTEGER, command: STRING, procTimeMs: INTEGER };
  const warnings = arraySchema(objectSchema({ code: INTEGER, text: STRING }));
  const sometimes = { requestId: {}, apiVersion: { type: 'number' }, warnings, g: {} };
  const path = arraySchema({ type: ['string', 'integer'] });
  const issues = arraySchema(objectSchema({ path, rule: STRING, message: STRING }, { in: ISSUE_LOCATION }));
  return {
    // A success forbids `resultCode` and an error forbids `payload`, so no body is both.
    success: (payload, isCertain) =>
      objectSchema(
        { ...always, ...(isCertain && { payload }) },
        { payload, payloadVersion: { type: 'number' }, resultText: STRING, ...sometimes, resultCode: false },
      ),
    error: {
      title: 'FossilError',
      ...objectSchema(
        { ...always, resultCode: STRING, resultText: STRING },
        { temporary: BOOLEAN, issues, details: {}, ...sometimes, payload: false },
      ),
    },
  };
}

/** An issue without the value that was sent. */
function fossilIssue({ path, rule, message, in: location }: FieldIssue): object {
  return { path, rule, message, in: location };
}

/**
 * Fossil's response envelope, the default format. Its status is 200 for errors too.
 *
 * @example
 * envelope({ format: fossilFormat({ marker: 'acme', prefix: 'ACME-', version: '2.1.0' }) });
 */
export function fossilFormat(options: FossilFormatOptions = {}): Format {
  checkOptions('fossilFormat', options, checks);
  const { version = '1', marker = 'fossil', prefix = 'FOSSIL-', apiVersion } = options;

  return {
    httpStatus: 'always-200',
    enveloped: true,
    schemas: schemasFor(marker),
    success: ({ payload, resultText, payloadVersion }, context) => ({
      [marker]: version,
      timestamp: context.timestamp,
      resultText,
      command: context.command,
      requestId: context.clientRequestId,
      procTimeMs: context.procTimeMs,
      apiVersion,
      payloadVersion,
      payload,
      warnings: context.warnings,
      g: context.debug,
    }),
    error: ({ code, text, temporary, issues, omittedIssues, details }, context) => ({
      [marker]: version,
      timestamp: context.timestamp,
      resultCode: `${prefix}${code}`,
      resultText: summarise(text, issues, omittedIssues),
      command: context.command,
      requestId: context.clientRequestId,
      procTimeMs: context.procTimeMs,
      apiVersion,
      temporary: temporary || undefined,
      issues: issues.length > 0 ? issues.map(fossilIssue) : undefined,
      details,
      warnings: context.warnings,
      g: context.debug,
    }),
  };
}
