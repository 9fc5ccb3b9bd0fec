// Turns the issues that a validator has found into an error, and logs those that the app itself has caused.

import type { Request } from 'express';
import { paramsError } from '../errors/catalogue';
import type { FieldIssue } from '../errors/issues';
import { mountParams } from '../express/matching';
import type { Route } from '../express/route-table';
import { logOnce } from '../log/hints';
import { announcesBody, expectsBody } from '../request/headers';
import { checkIsObject } from '../request/interpret-body';
import type { State } from '../state/state';
import { bodyOf } from './body';
import { logUnreachedMerge } from './early-read';

/** Logs a required parameter that a mount path has matched, but that its router has not passed down. */
function logLostParams(issues: readonly FieldIssue[], req: Request, state: State): void {
  const route = req.route as Route | undefined;
  const missing = issues.filter((issue) => issue.rule === 'required' && (issue.in ?? 'path') === 'path');
  if (!route || missing.length === 0) return;

  for (const name of mountParams(req)) {
    const isLost = !(name in req.params) && missing.some(({ path }) => path[0] === name);
    if (!isLost) continue;
    const fix = 'create each router below that mount with Router({ mergeParams: true })';
    logOnce(
      route,
      name,
      `${req.method} ${String(route.path)} never gets :${name} from its mount; ${fix}`,
      state.scope.log,
    );
  }
}

function lacksBody(req: Request, state: State): boolean {
  if (announcesBody(req) || !expectsBody(req)) return false;
  return bodyOf(req, state, () => true).json === undefined;
}

/** The error for these issues. If the body is missing and the format needs one, it throws the error for that instead. */
export function errorForIssues(issues: readonly FieldIssue[], req: Request, state: State): Error {
  logLostParams(issues, req, state);
  logUnreachedMerge(issues, req, state);
  const mayConcernBody = (issue: FieldIssue): boolean => (issue.in ?? 'body') === 'body';
  if (lacksBody(req, state) && issues.some(mayConcernBody)) checkIsObject(undefined, state);
  return paramsError(issues);
}
