// How `coerceParams` converts one declared parameter: by Fossil's lenient rules, unless the parameter is strict.

import { addIssue, type FieldIssue } from '../errors/issues';
import { asWritten, isLargeNumber, type LargeNumbers } from '../json/large-numbers';
import { isRest, type State } from '../state/state';
import { addWarning, WARNINGS } from '../state/warnings';
import { dottedPath, getOwn, type Path } from '../support/values';
import type { Conversion } from './conversion';
import { fromLargeNumber } from './numbers';
import type { FieldRules } from './read-field';
import type { MergedRules } from './read-merged';
import { fromJson, fromString, type ParamType } from './scalar';
import type { Shape } from './shape';
import type { Param } from './spec';

/** Adds an issue for each number beyond 2^53 that would lose digits as the declared number, or as a list of them. */
function checkLargeNumbers(
  value: unknown,
  numbers: LargeNumbers,
  { types = [], item }: Shape,
  path: Path,
  issues: FieldIssue[],
): void {
  if (typeof numbers === 'string') {
    const isNumeric = types.includes('number') || types.includes('int');
    const rejection =
      isNumeric && isLargeNumber(value) ? fromLargeNumber(asWritten(value, numbers)).rejection : undefined;
    if (rejection) addIssue(issues, { path, ...rejection, value });
  } else if (item && Array.isArray(value)) {
    for (const [index, inItem] of numbers)
      checkLargeNumbers(getOwn(value, index), inItem, item(Number(index)), [...path, index], issues);
  }
}

export function rulesForParam(param: Param, state: State, issues: FieldIssue[]): MergedRules {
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
    addIssue(issues, { path, ...conversion.rejection, value });
    return value;
  }

  function readJson(value: unknown, shape: Shape, path: Path, largeNumbers?: LargeNumbers): unknown {
    const { type, of: itemType } = param;
    const issuesBefore = issues.length;
    if (largeNumbers) checkLargeNumbers(value, largeNumbers, shape, path, issues);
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
