// How `coerceParams` converts one declared parameter: by Fossil's lenient rules, unless the parameter is strict.

import { MAX_READ, UNREAD, type FieldIssue } from '../errors/issues';
import { isRest, type State } from '../state/state';
import { addWarning, WARNINGS } from '../state/warnings';
import { dottedPath, isPlainObject, mapValues, type Path } from '../support/values';
import type { Body } from './body';
import type { Conversion } from './conversion';
import { toDate } from './dates';
import { fromLargeNumber } from './numbers';
import type { FieldRules } from './read-field';
import type { MergedRules } from './read-merged';
import { fromJson, fromString, type ParamType } from './scalar';
import { ANY, type Shape } from './shape';
import type { Param } from './spec';

function convertScalar(value: unknown, { types }: Shape): Conversion {
  const type = types?.[0];
  if (typeof value === 'string' && type === 'date') return toDate(value);
  if (typeof value !== 'number' && typeof value !== 'bigint') return { value };
  return type === 'number' || type === 'int' ? fromLargeNumber(value) : { value: Number(value) };
}

/** Turns the bigints that hold a body's long integers back into numbers. A declared number must not lose digits by it. */
function withoutBigInts(value: unknown, shape: Shape, path: Path, issues: FieldIssue[]): unknown {
  // Only a list's items have a type that can reject them, so nothing else needs a path of its own.
  if (Array.isArray(value)) {
    return value.map((item, index) =>
      withoutBigInts(item, shape.item?.(index) ?? ANY, shape.item ? [...path, index] : path, issues),
    );
  }
  if (isPlainObject(value))
    return mapValues(value, (property) => withoutBigInts(property, ANY, path, issues));

  const conversion = convertScalar(value, shape);
  if (!conversion.rejection) return conversion.value;
  const sent = typeof value === 'bigint' ? Number(value) : value;
  // Issues beyond the limit are only counted.
  issues.push(issues.length < MAX_READ ? { path, ...conversion.rejection, value: sent } : UNREAD);
  return sent;
}

export function rulesForParam(param: Param, body: Body, state: State, issues: FieldIssue[]): MergedRules {
  const isFossil = !isRest(state);
  const strict = param.strict ?? !isFossil;

  /** A guessed value is rejected in strict mode, and otherwise accepted with a warning. */
  function settleDoubt(conversion: Conversion, path: Path): Conversion {
    if (conversion.rejection || !conversion.doubt) return conversion;
    if (strict) return { rejection: conversion.doubt };
    const message = `${dottedPath(path)} ${conversion.doubt.message}; it was read as ${String(conversion.value)}`;
    addWarning(state, WARNINGS.guess, message);
    return conversion;
  }

  /** Fossil's rules cover single values in the query. In a list or a form, `on` is true and a blank is absent. */
  function stringConverter(isFossilQuery: boolean): FieldRules['convert'] {
    return (string, shape, path) => {
      const isLenient = isFossilQuery && path.length === 1;
      const type = shape.types?.[0] ?? 'string';
      const takesBlank = type === 'string' || (type === 'bool' && isLenient);
      if (string === '' && !takesBlank) return undefined;
      return settleDoubt(fromString(string, type, strict || !isLenient), path);
    };
  }

  function readAsType(value: unknown, type: ParamType, path: Path): unknown {
    const conversion = settleDoubt(fromJson(value, type), path);
    if (!conversion.rejection) return conversion.value;
    issues.push({ path, ...conversion.rejection, value });
    return value;
  }

  function readJson(sent: unknown, shape: Shape, path: Path): unknown {
    const { type, of: itemType } = param;
    const issuesBefore = issues.length;
    const value = body.hasExactIntegers ? withoutBigInts(sent, shape, path, issues) : sent;
    if (issues.length > issuesBefore) return value;

    const isNested = path.length > 1;
    if (isNested) return itemType ? readAsType(value, itemType, path) : value;
    if (value === null) return null;
    const isNumeric = type === 'int' || type === 'number';
    if (value === '' && isNumeric) return undefined;
    if (itemType && Array.isArray(value))
      return value.map((item, index) => readAsType(item, itemType, [...path, index]));
    return readAsType(value, type, path);
  }

  return {
    query: { issues, takesLast: isFossil, readJson, convert: stringConverter(isFossil) },
    body: { issues, takesLast: false, readJson, convert: stringConverter(false) },
  };
}
