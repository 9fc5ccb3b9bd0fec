import type { Request } from 'express';
import type { FieldIssue } from '../errors/issues';
import { requestLocals } from '../express/request-objects';
import type { IsLiteral } from '../params/fields';
import { errorForIssues } from '../params/issues-error';
import { readMerged } from '../params/read-merged';
import { mergedSources, type MergedSources } from '../params/sources';
import { compileSpec, violation, type Param } from '../params/spec';
import { rulesForParam } from '../params/spec-rules';
import type { ParamsMiddleware, ParamsOf, ParamSpec } from '../params/spec-types';
import { withDescription } from '../state/middleware';
import { stateOf, type State } from '../state/state';
import { addWarning, WARNINGS } from '../state/warnings';
import * as is from '../support/checks';
import { checkOptions, checkValue } from '../support/options';
import { typeName } from '../support/values';

function warnOfScalarPayload({ json }: MergedSources, state: State): void {
  if (json === undefined || typeof json === 'object') return;
  const message = `The payload is ${typeName(json)}, not an object, so it has no parameters`;
  addWarning(state, WARNINGS.bodyIgnored, message);
}

/** An object is copied, or one handler's change would become the next request's default. */
function defaultOf(param: Param): unknown {
  return typeof param.default === 'object' ? structuredClone(param.default) : param.default;
}

/** Returns one parameter's value or its default, and adds to `issues` what is wrong with it. */
function coerceParam(param: Param, sources: MergedSources, state: State, issues: FieldIssue[]): unknown {
  const issuesBefore = issues.length;
  const value = readMerged(sources, param.names, param.shape, rulesForParam(param, state, issues));
  if (value === null && param.nullable) return null;

  if (value === undefined || value === null) {
    if (param.required) issues.push({ path: [param.name], rule: 'required', message: 'is required' });
    return defaultOf(param);
  }
  const hasRightType = issues.length === issuesBefore;
  const brokenRule = hasRightType ? violation(value, param) : undefined;
  if (brokenRule) issues.push({ path: [param.name], ...brokenRule, value });
  return value;
}

/** Returns the declared parameters of a request, or throws an error that lists all that is wrong with them. */
function coerceAll(declared: Param[], sources: MergedSources, state: State): Record<string, unknown> {
  warnOfScalarPayload(sources, state);
  const params: Record<string, unknown> = {};
  const issues: FieldIssue[] = [];
  for (const param of declared) {
    const value = coerceParam(param, sources, state, issues);
    if (value !== undefined) params[param.name] = value;
  }
  if (issues.length > 0) throw errorForIssues(issues, state.res.req, state);
  return params;
}

export interface CoerceParamsOptions {
  /** Reject a doubtful value instead of guessing, and read yes, no, on and off. Default: false, and true under `restApi`. */
  strict?: boolean;
}

/**
 * Reads the declared parameters from the route, the query and the payload into a typed `res.locals.params`.
 *
 * @example
 * router.get('/list', coerceParams({ limit: { type: 'int', default: 20 }, verbose: 'bool' }), handler);
 */
export function coerceParams<const Spec extends ParamSpec>(
  spec: Spec,
  options: CoerceParamsOptions = {},
): ParamsMiddleware<ParamsOf<Spec>> {
  checkValue('coerceParams', 'the spec', spec, is.plainObject);
  checkOptions('coerceParams', options, { strict: is.boolean });
  const declared = compileSpec('coerceParams', spec, options.strict);
  const namesByParam = declared.map((param) => param.names);
  const names = new Set(namesByParam.flat());
  // `tags[0]` is an item of a list only if `tags` is declared and `tags[0]` is not. Otherwise it is a name like
  // any other.
  const isLiteral: IsLiteral = (name, root) => names.has(name) || !names.has(root);

  const handler: ParamsMiddleware<ParamsOf<Spec>> = function coerceParams(req, res, next): void {
    const state = stateOf(res);
    // `next` is not called once `deadline` has timed the request out, since the client has had its response.
    if (state.ending.timeout) return;
    try {
      const sources = mergedSources(req as Request, state, isLiteral, () => namesByParam);
      requestLocals(res).params = coerceAll(declared, sources, state);
    } catch (error) {
      return next(error);
    }
    next();
  };
  return withDescription(handler, { name: 'coerceParams', spec: declared });
}
