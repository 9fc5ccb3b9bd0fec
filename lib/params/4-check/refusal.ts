import type { Request } from 'express';
import { paramsError } from '../../errors/params-error';
import { checkIsObject } from '../../request/interpret-body';
import { announcesBody } from '../../request/media-type';
import type { FieldIssue } from '../../schemas/field-issue';
import type { State } from '../../state/state';
import { bodyOf } from '../2-gather/sources';

/** The error for these issues. A format that wants an object as input blames a missing body instead. */
export function refusalOf(issues: readonly FieldIssue[], req: Request, state: State): Error {
  const lacksBody =
    !announcesBody(req) &&
    ['POST', 'PUT', 'PATCH'].includes(req.method) &&
    bodyOf(req, state, () => true).json === undefined;
  if (lacksBody && issues.some((issue) => (issue.in ?? 'body') === 'body')) checkIsObject(undefined, state);
  return paramsError(issues);
}
