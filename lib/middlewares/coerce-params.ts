import type { Request } from 'express';
import type { FieldIssue } from '../errors/issues';
import { paramsError } from '../errors/params-error';
import { ownLocals } from '../express/locals';
import { coerce } from '../params/coerce';
import { findParam, sourcesOf } from '../params/sources';
import { compileSpec, type ParamsMiddleware, type ParamsOf, type ParamSpec } from '../params/spec';
import { stateOf } from '../state/state';
import { addWarning, WARNINGS } from '../state/warnings';
import { aBoolean, aPlainObject, checkOptions, checkValue } from '../support/options';
import { typeName } from '../support/values';

export interface CoerceParamsOptions {
  /** Answer 3001 instead of guessing, and read yes, no, on and off. Default: false. */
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
  checkValue('coerceParams', 'the spec', spec, aPlainObject);
  checkOptions('coerceParams', options, { strict: aBoolean });
  const declared = compileSpec('coerceParams', spec, options.strict ?? false);

  return function coerceParams(req, res, next): void {
    const state = stateOf(res);
    if (state.ending.timeout) return;
    const sources = sourcesOf(req as Request, state);
    if (sources.payload !== undefined && typeof sources.payload !== 'object') {
      const text = `The payload is ${typeName(sources.payload)}, not an object, so it has no parameters`;
      addWarning(state, WARNINGS.bodyIgnored, text);
    }

    const params: Record<string, unknown> = {};
    const issues: FieldIssue[] = [];
    for (const param of declared) {
      const { name, default: fallback } = param;
      const sent = findParam(sources, param.names, param.type);
      if (sent && sent.value !== null) {
        const refusal = coerce(sent, param, params, state);
        if (refusal) issues.push({ path: [name], ...refusal, value: sent.value });
      } else if (param.required) {
        issues.push({ path: [name], rule: 'required', message: 'is required' });
      } else if (fallback !== undefined) {
        // A copy, or one handler's change would become the next request's default.
        params[name] = typeof fallback === 'object' ? structuredClone(fallback) : fallback;
      }
    }
    if (issues.length > 0) return next(paramsError(issues));
    ownLocals(res).params = params;
    next();
  };
}
