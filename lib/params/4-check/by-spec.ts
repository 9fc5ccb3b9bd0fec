import type { FieldIssue } from '../../schemas/field-issue';
import { type Shape } from '../../schemas/shape';
import { isRest, type State } from '../../state/state';
import { addWarning, WARNINGS } from '../../state/warnings';
import { dottedPath, typeName, type Path } from '../../support/values';
import { violation, type Param } from '../1-declare/spec';
import type { Merged } from '../2-gather/merged';
import { convertJson } from '../3-convert/json';
import { readMerged, type MergedRules } from '../3-convert/precedence';
import { fromJson, fromText } from '../3-convert/scalar';
import type { Conversion, ParamType } from '../conversion';
import { refusalOf } from './refusal';

/** Reads one declared parameter, by Fossil's rules unless it is strict. */
function rulesFor(
  param: Param,
  { hasExactIntegers }: Merged,
  state: State,
  issues: FieldIssue[],
): MergedRules {
  const isFossil = !isRest(state);
  const strict = param.strict ?? !isFossil;

  function settleDoubt(conversion: Conversion, path: Path): Conversion {
    if (conversion.refusal || !conversion.doubt) return conversion;
    if (strict) return { refusal: conversion.doubt };
    addWarning(
      state,
      WARNINGS.guess,
      `${dottedPath(path)} ${conversion.doubt.message}; it was read as ${String(conversion.value)}`,
    );
    return conversion;
  }

  /** Fossil has no lists and no forms, so a checkbox's `on` and a blank mean there what they mean anywhere. */
  function convertLoosely(
    text: string,
    shape: Shape,
    path: Path,
    isFossils: boolean,
  ): Conversion | undefined {
    const [type = 'string'] = shape.types ?? [];
    if (text === '' && type !== 'string' && !(type === 'bool' && isFossils)) return undefined;
    return settleDoubt(fromText(text, type, strict || !isFossils), path);
  }

  function readTyped(value: unknown, type: ParamType, path: Path): unknown {
    const conversion = settleDoubt(fromJson(value, type), path);
    if (conversion.refusal) issues.push({ path, ...conversion.refusal, value });
    return conversion.refusal ? value : conversion.value;
  }

  function readJson(sent: unknown, shape: Shape, path: Path): unknown {
    const { type, of } = param;
    const earlier = issues.length;
    const value = hasExactIntegers ? convertJson(sent, shape, path, issues, true) : sent;
    if (issues.length > earlier) return value;
    if (path.length > 1) return type === 'array' && of ? readTyped(value, of, path) : value;
    if (value === null) return null;
    if (value === '' && (type === 'int' || type === 'number')) return undefined;
    if (of && Array.isArray(value)) return value.map((item, at) => readTyped(item, of, [...path, at]));
    return readTyped(value, type, path);
  }

  return {
    query: {
      issues,
      takesLast: isFossil,
      readJson,
      convert: (text, shape, path) => convertLoosely(text, shape, path, isFossil && path.length === 1),
    },
    body: {
      issues,
      takesLast: false,
      readJson,
      convert: (text, shape, path) => convertLoosely(text, shape, path, false),
    },
  };
}

/** The declared parameters of a request. It throws the error that lists all that is wrong with them. */
export function coerceAll(
  declared: readonly Param[],
  sources: Merged,
  state: State,
): Record<string, unknown> {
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
  if (issues.length > 0) throw refusalOf(issues, state.res.req, state);
  return params;
}
