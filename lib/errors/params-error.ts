import type { FieldIssue } from '../schemas/field-issue';
import type { ApiError } from './api-error';
import { errors } from './catalogue';

/** `MissingArguments` when all that is wrong is that something is missing, else `InvalidArguments`. */
export function paramsError(issues: readonly FieldIssue[]): ApiError {
  const missing = issues.length > 0 && issues.every(({ rule }) => rule === 'required');
  return (missing ? errors.MissingArguments : errors.InvalidArguments)({ issues });
}
