import { paramsError } from '../errors/catalogue';
import type { FieldIssue } from '../errors/issues';
import type { Thrown } from '../errors/status';
import { safeGet, splitPath } from '../support/values';
import { thrownIssues } from './issues/issue-readers';
import type { Recogniser } from './recogniser';

/** The parts of a request as Express names them, and as an issue's `in` does. */
const LOCATIONS: Readonly<Record<string, FieldIssue['in']>> = {
  params: 'path',
  query: 'query',
  body: 'body',
  headers: 'header',
};

const schemaLibrary: Recogniser = (error) => {
  const issues = thrownIssues(error);
  return issues && paramsError(issues);
};

const expressValidator: Recogniser = ({ formatWith, errors: failures }) => {
  if (typeof formatWith !== 'function' || !Array.isArray(failures)) return undefined;
  const issues = (failures as Thrown[]).map(({ path, param, msg, value, location }) => ({
    // Version 6 has the field in `param`. A failure of several fields at once has no location.
    path: splitPath(location && (path ?? param)),
    rule: location && value === undefined ? 'required' : 'invalid',
    message: typeof msg === 'string' ? msg : 'is not valid',
    in: LOCATIONS[String(location)],
  }));
  return paramsError(issues);
};

function issuesAt(location: unknown, joiError: Thrown): FieldIssue[] {
  const issues = thrownIssues(joiError) ?? [];
  return issues.map((issue) => ({ ...issue, in: LOCATIONS[String(location)] }));
}

/** celebrate checks nothing but the request, so its errors are no guess. It keeps one Joi error for each source. */
export const celebrate: Recogniser = ({ details }) => {
  // `instanceof` would miss a Map of another realm.
  if (Object.prototype.toString.call(details) !== '[object Map]') return undefined;
  const joiErrors = [...(details as Map<unknown, Thrown>)];
  const isCelebrateError =
    joiErrors.length > 0 && joiErrors.every(([, error]) => safeGet(error, 'isJoi') === true);
  if (!isCelebrateError) return undefined;
  return paramsError(joiErrors.flatMap(([location, error]) => issuesAt(location, error)));
};

export const VALIDATOR_ERRORS: readonly Recogniser[] = [schemaLibrary, expressValidator];
