import { peek, splitPath } from '../../support/values';
import type { FieldIssue } from '../issues';
import { paramsError } from '../params-error';
import { fieldIssues, UNSEEN } from '../schema-issues';
import { isYupError, yupFailures } from '../yup-issues';
import type { Recogniser, Thrown } from './recogniser';

const PLACES: Readonly<Record<string, FieldIssue['in']>> = {
  params: 'path',
  query: 'query',
  body: 'body',
  headers: 'header',
};

function issuesIn(list: unknown, place?: unknown): FieldIssue[] {
  return fieldIssues(list as unknown[], UNSEEN).map((issue) => ({ ...issue, in: PLACES[String(place)] }));
}

/** Zod, in all its flavours, and Valibot. */
const withIssues: Recogniser = ({ name, issues }) =>
  /^(?:\$?Zod|Vali)Error$/.test(String(name)) && Array.isArray(issues)
    ? paramsError(issuesIn(issues))
    : undefined;

const arkType: Recogniser = ({ arkErrors }) => {
  const issues = peek(arkErrors, 'issues');
  return Array.isArray(issues) ? paramsError(issuesIn(issues)) : undefined;
};

const joi: Recogniser = ({ isJoi, details }) =>
  isJoi === true && Array.isArray(details) ? paramsError(issuesIn(details)) : undefined;

const yup: Recogniser = (error) =>
  isYupError(error) ? paramsError(issuesIn(yupFailures(error))) : undefined;

const expressValidator: Recogniser = ({ formatWith, errors: failures }) => {
  if (typeof formatWith !== 'function' || !Array.isArray(failures)) return undefined;
  const issues = (failures as Thrown[]).map(({ type, path, msg, value, location }) => ({
    path: splitPath(path),
    rule: type === 'field' && value === undefined ? 'required' : 'invalid',
    message: typeof msg === 'string' ? msg : 'is not valid',
    in: PLACES[String(location)],
  }));
  return paramsError(issues);
};

/** celebrate checks nothing but the request, so its errors are no guess. It keeps one Joi error for each source. */
export const celebrate: Recogniser = ({ details }) => {
  if (Object.prototype.toString.call(details) !== '[object Map]') return undefined;
  const parts = [...(details as Map<unknown, Thrown>)];
  if (parts.length === 0 || !parts.every(([, error]) => peek(error, 'isJoi') === true)) return undefined;
  return paramsError(parts.flatMap(([place, error]) => issuesIn(error.details, place)));
};

export const VALIDATOR_ERRORS: readonly Recogniser[] = [withIssues, arkType, joi, yup, expressValidator];
