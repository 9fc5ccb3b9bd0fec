import type { Request } from 'express';
import type { FieldIssue } from '../errors/issues';
import { requestLocals } from '../express/request-objects';
import type { IsLiteral } from '../params/fields';
import { convertJson } from '../params/json';
import { fromJson, fromText, type Conversion, type ParamType } from '../params/scalar';
import type { Shape } from '../params/shape';
import { errorForIssues, mergedSources, type MergedSources } from '../params/sources';
import { compileSpec, violation, type Param } from '../params/spec';
import type { ParamsMiddleware, ParamsOf, ParamSpec } from '../params/spec-types';
import { readMerged, type MergedRules, type TextRules } from '../params/text';
import { withDescription } from '../state/middleware';
import { isRest, stateOf, type State } from '../state/state';
import { addWarning, WARNINGS } from '../state/warnings';
import * as is from '../support/checks';
import { checkOptions, checkValue } from '../support/options';
import { dottedPath, typeName, type Path } from '../support/values';

/** Reads one declared parameter, by Fossil's rules unless it is strict. */
function rulesFor(param: Param, sources: MergedSources, state: State, issues: FieldIssue[]): MergedRules {
  const isFossil = !isRest(state);
  const strict = param.strict ?? !isFossil;

  function settleDoubt(conversion: Conversion, path: Path): Conversion {
    if (conversion.refusal || !conversion.doubt) return conversion;
    if (strict) return { refusal: conversion.doubt };
    const text = `${dottedPath(path)} ${conversion.doubt.message}; it was read as ${String(conversion.value)}`;
    addWarning(state, WARNINGS.guess, text);
    return conversion;
  }

  /** Fossil's rules cover single values in the query. In a list or a form, `on` is true and a blank is absent. */
  const converter =
    (isFossilQuery: boolean): TextRules['convert'] =>
    (text, shape, path) => {
      const isLoose = isFossilQuery && path.length === 1;
      const [type = 'string'] = shape.types ?? [];
      if (text === '' && type !== 'string' && !(type === 'bool' && isLoose)) return undefined;
      return settleDoubt(fromText(text, type, strict || !isLoose), path);
    };

  function readTyped(value: unknown, type: ParamType, path: Path): unknown {
    const conversion = settleDoubt(fromJson(value, type), path);
    if (conversion.refusal) issues.push({ path, ...conversion.refusal, value });
    return conversion.refusal ? value : conversion.value;
  }

  function readJson(sent: unknown, shape: Shape, path: Path): unknown {
    const { type, of } = param;
    const earlier = issues.length;
    const value = sources.hasExactIntegers ? convertJson(sent, shape, path, issues, true) : sent;
    if (issues.length > earlier) return value;
    if (path.length > 1) return type === 'array' && of ? readTyped(value, of, path) : value;
    if (value === null) return null;
    if (value === '' && (type === 'int' || type === 'number')) return undefined;
    if (of && Array.isArray(value)) return value.map((item, at) => readTyped(item, of, [...path, at]));
    return readTyped(value, type, path);
  }

  return {
    query: { issues, takesLast: isFossil, readJson, convert: converter(isFossil) },
    body: { issues, takesLast: false, readJson, convert: converter(false) },
  };
}

/** The declared parameters of a request. It throws the error that lists all that is wrong with them. */
function coerceAll(declared: Param[], sources: MergedSources, state: State): Record<string, unknown> {
  if (sources.json !== undefined && typeof sources.json !== 'object') {
    const text = `The payload is ${typeName(sources.json)}, not an object, so it has no parameters`;
    addWarning(state, WARNINGS.bodyIgnored, text);
  }

  const params: Record<string, unknown> = {};
  const issues: FieldIssue[] = [];
  for (const param of declared) {
    const { name, default: fallback } = param;
    const earlier = issues.length;
    const value = readMerged(sources, param.names, param.shape, rulesFor(param, sources, state, issues));
    if (value !== undefined && (value !== null || param.nullable)) {
      const refusal = issues.length === earlier && value !== null && violation(value, param);
      if (refusal) issues.push({ path: [name], ...refusal, value });
      params[name] = value;
    } else if (param.required) {
      issues.push({ path: [name], rule: 'required', message: 'is required' });
    } else if (fallback !== undefined) {
      // A copy, or one handler's change would become the next request's default.
      params[name] = typeof fallback === 'object' ? structuredClone(fallback) : fallback;
    }
  }
  if (issues.length > 0) throw errorForIssues(issues, state.res.req, state);
  return params;
}

export interface CoerceParamsOptions {
  /** Refuse a doubtful value instead of guessing, and read yes, no, on and off. Default: false, and true under `restApi`. */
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
  const isLiteral: IsLiteral = (name, root) => names.has(name) || !names.has(root);

  const handler: ParamsMiddleware<ParamsOf<Spec>> = function coerceParams(req, res, next): void {
    const state = stateOf(res);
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
