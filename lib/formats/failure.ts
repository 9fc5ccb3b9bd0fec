import { definitionOf, type ApiError } from '../errors/api-error';
import type { Failure, Format, FormatContext } from './format';

/** An error as a format gets it. `hadIssues` is of the error before paranoia, which hides nothing of the status. */
export function failureOf(
  error: ApiError,
  format: Format,
  requestId: string,
  hadIssues = error.issues.length > 0,
): Failure {
  const { code, name, kind, text, temporary, issues, omittedIssues, details } = error;
  const status = (hadIssues && error.status < 500 ? format.issueStatus : undefined) ?? error.status;
  const title = definitionOf(error).text;
  return { code, name, kind, status, title, text, temporary, issues, omittedIssues, details, requestId };
}

/** A context for a body that belongs to no request. */
export function blankContext(status: number, timestamp = 0): FormatContext {
  return {
    status,
    command: '',
    clientRequestId: undefined,
    timestamp,
    procTimeMs: 0,
    warnings: undefined,
    debug: undefined,
  };
}
