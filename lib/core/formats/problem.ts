import { STATUS_CODES } from 'node:http';
import { summarise, type FieldIssue } from '../errors/issues';
import { nonEmpty } from '../errors/status';
import * as is from '../support/checks';
import { checkOptions } from '../support/options';
import { safeGet } from '../support/values';
import type { Failure, Format } from './format';
import {
  arraySchema,
  BOOLEAN,
  INTEGER,
  ISSUE_LOCATION,
  objectSchema,
  STRING,
  type JsonSchema,
} from './json-schema';

export interface ProblemFormatOptions {
  /** What stands before the error's name in `type`, such as `https://api.example/errors/`. Default: `about:blank`. */
  typeBase?: string;
  /** What `code` is: the result code, or the error's name. An exposed error's own string `code` is its name. Default: `'number'`. */
  code?: 'number' | 'name';
}

const problemSchema = (code: JsonSchema): JsonSchema => ({
  title: 'Problem',
  ...objectSchema(
    { type: STRING, title: STRING, status: INTEGER, detail: STRING, code, requestId: STRING },
    {
      temporary: BOOLEAN,
      errors: arraySchema(
        objectSchema({ pointer: STRING, detail: STRING, rule: STRING }, { in: ISSUE_LOCATION }),
      ),
      details: {},
    },
  ),
});

/** A key of only these characters needs no escape, in a JSON Pointer or in a URI. Nearly all keys are such. */
const PLAIN_KEY = /^[\w.-]*$/;

function escapeKey(key: string): string {
  if (PLAIN_KEY.test(key)) return key;
  const pointerToken = key.replaceAll('~', '~0').replaceAll('/', '~1');
  // No URI can hold half a surrogate pair.
  return encodeURIComponent(pointerToken.replace(/\p{Cs}/gu, '\ufffd'));
}

/** A JSON Pointer in its URI fragment form, as RFC 9457's example has it. */
function pointerTo(path: FieldIssue['path']): string {
  let pointer = '#';
  for (const key of path) pointer += `/${escapeKey(String(key))}`;
  return pointer;
}

/** The app's own string `code` on an error that it exposed, or else the error's name. */
function nameOf({ exposed, name }: Failure): string {
  return nonEmpty(safeGet(exposed, 'code')) ?? name;
}

function problemIssue({ path, rule, message, in: location }: FieldIssue): object {
  return { pointer: pointerTo(path), detail: message, rule, in: location };
}

/**
 * RFC 9457: a bare payload, or an `application/problem+json` body with a real status.
 *
 * @example
 * restApi({ format: problemFormat({ code: 'name' }) });
 */
export function problemFormat(options: ProblemFormatOptions = {}): Format {
  const aBase = is.matching(
    /^(?:[a-z][a-z\d+.-]*:|\/)[!-~]*$/i,
    "a URI such as 'https://api.example/errors/'",
  );
  checkOptions('problemFormat', options, { typeBase: aBase, code: is.oneOf('number', 'name') });
  const { typeBase } = options;
  const isByName = options.code === 'name';

  return {
    errorType: 'application/problem+json',
    schemas: { success: (payload) => payload, error: problemSchema(isByName ? STRING : INTEGER) },
    success: ({ payload }) => payload,
    error(failure) {
      const { code, name, status, title, text, temporary, issues, omittedIssues, details, requestId } =
        failure;
      return {
        type: typeBase ? typeBase + encodeURIComponent(name) : 'about:blank',
        // The title belongs to the type, and that of about:blank is the status's phrase.
        title: typeBase ? title : (STATUS_CODES[status] ?? title),
        status,
        detail: summarise(text, issues, omittedIssues),
        code: isByName ? nameOf(failure) : code,
        requestId,
        temporary: temporary || undefined,
        errors: issues.length > 0 ? issues.map(problemIssue) : undefined,
        details,
      };
    },
  };
}
