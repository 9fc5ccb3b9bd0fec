import { definitionOf, type ApiError } from '../errors/api-error';
import { errors } from '../errors/catalogue';
import { exposedBy } from '../errors/foreign/http';
import type { Failure, Format, FormatContext } from './format';

/** The status that a format gives an error. */
export function statusIn(
  { issueStatus, validationStatus }: Format,
  { code, kind, status, issues }: ApiError,
): number {
  const isValidation = kind === 'validation' && status === 400 && code !== errors.InvalidRequest.code;
  return (
    (issues.length > 0 && status < 500 ? issueStatus : undefined) ??
    (isValidation ? validationStatus : undefined) ??
    status
  );
}

/** An error as a format gets it. The status is that of the `whole` error, since paranoia hides nothing of it. */
export function failureOf(error: ApiError, format: Format, requestId: string, whole = error): Failure {
  const { code, name, kind, text, temporary, issues, omittedIssues, details } = error;
  const title = definitionOf(error).text;
  const failure = {
    code,
    name,
    kind,
    status: statusIn(format, whole),
    title,
    text,
    temporary,
    issues,
    omittedIssues,
    details,
    requestId,
  };
  const exposed = exposedBy(error);
  return exposed ? Object.defineProperty(failure, 'exposed', { value: exposed }) : failure;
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
