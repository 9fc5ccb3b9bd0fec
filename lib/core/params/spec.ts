import * as is from '../support/checks';
import { checkOptions, checkValue } from '../support/options';
import { isPlainObject } from '../support/values';
import type { Rejection } from './conversion';
import { fromJson, type ParamType } from './scalar';
import { ANY, OPEN_OBJECTS, scalar, type Shape } from './shape';
import type { CoerceSpec, ItemType, OptionsOfType, ParamOptions, ParamSpec } from './spec-types';

/** A parameter's name, then its aliases. */
export type Names = readonly [string, ...string[]];

/** One entry of a spec, checked and with its defaults filled in. */
export interface Param extends Omit<OptionsOfType<ParamType>, 'alias' | 'oneOf'> {
  readonly oneOf?: readonly unknown[];
  readonly name: string;
  readonly names: Names;
  readonly shape: Shape;
  readonly required: boolean;
  readonly min: number;
  readonly max: number;
}

const aType = is.oneOf('string', 'int', 'number', 'bool', 'date', 'array', 'object');

function shapeOfType(type: ParamType | undefined, of?: ItemType, separator?: string): Shape {
  if (type === 'object') return { objects: OPEN_OBJECTS };
  if (type !== 'array') return type ? scalar(type) : ANY;
  const item = shapeOfType(of);
  return { item: () => item, separator };
}

export const paramChecks: is.Checks<ParamOptions> = {
  type: aType,
  of: is.oneOf('string', 'int', 'number', 'bool', 'date', 'object'),
  separator: is.name,
  nullable: is.boolean,
  default: is.anything,
  required: is.boolean,
  min: is.number,
  max: is.number,
  oneOf: { expected: 'a non-empty array', test: (value) => Array.isArray(value) && value.length > 0 },
  alias: { expected: 'a name or an array of names', test: (value) => [value].flat().every(is.name.test) },
  strict: is.boolean,
};

function numberViolation(value: number, { min, max }: Param): Rejection | undefined {
  if (value < min) return { rule: 'less_than_threshold', message: `must be at least ${min}` };
  if (value > max) return { rule: 'greater_than_threshold', message: `must be at most ${max}` };
  return undefined;
}

function lengthViolation(value: string | unknown[], { min, max }: Param): Rejection | undefined {
  if (value === '' && min === 1) return { rule: 'required', message: 'must not be empty' };
  if (value.length < min) return { rule: 'too_short', message: `must have a length of at least ${min}` };
  if (value.length > max) return { rule: 'too_long', message: `must have a length of at most ${max}` };
  return undefined;
}

/** Why a value of the right type is outside the parameter's bounds or choices, if it is. */
export function violation(value: unknown, param: Param): Rejection | undefined {
  const { oneOf } = param;
  if (oneOf && !oneOf.includes(value))
    return { rule: 'not_included', message: `must be one of ${oneOf.join(', ')}` };
  if (typeof value === 'number') return numberViolation(value, param);
  if (typeof value === 'string' || Array.isArray(value)) return lengthViolation(value, param);
  return undefined;
}

/** Says which of a parameter's options do not go together, if any. */
function mistakeInOptions(param: Param): string | undefined {
  const { type, min, max } = param;
  if (param.name === '__proto__') return 'that name cannot be a parameter';
  if (param.required && param.default !== undefined)
    return 'a required parameter cannot have a default; drop one';
  if (min > max) return `min must not exceed max, got ${min} and ${max}`;

  const hasBounds = min > -Infinity || max < Infinity;
  if (hasBounds && ['bool', 'date', 'object'].includes(type))
    return `min and max do not apply to ${type}; drop them`;
  const hasListOptions = Boolean(param.of ?? param.separator);
  if (hasListOptions && type !== 'array') return `of and separator do not apply to ${type}; drop them`;
  if (param.oneOf && ['date', 'array', 'object'].includes(type))
    return `oneOf does not apply to ${type}; drop it`;
  return undefined;
}

/** Says which value in `oneOf` or `default` the parameter itself would reject, if any. */
function mistakeInValues(param: Param): string | undefined {
  const values = [...(param.oneOf ?? [])];
  if (param.default !== undefined) values.push(param.default);

  for (const value of values) {
    const conversion = fromJson(value, param.type);
    const hasRightType = !conversion.rejection && conversion.value === value;
    const problem = hasRightType ? violation(value, param)?.message : `must be of type ${param.type}`;
    const option = value === param.default ? 'default' : 'each of oneOf';
    if (problem) return `${option} ${problem}, got ${String(value)}`;
  }
  return undefined;
}

function toParam(name: string, options: OptionsOfType<ParamType>, strict: boolean | undefined): Param {
  return {
    ...options,
    name,
    names: [name, ...[options.alias ?? []].flat()],
    shape: shapeOfType(options.type, options.of, options.separator),
    required: options.required ?? false,
    min: options.min ?? -Infinity,
    max: options.max ?? Infinity,
    strict: options.strict ?? strict,
  };
}

/** Checks a spec when the middleware is made, so that a mistake in it never waits for a request. */
export function compileSpec(
  owner: string,
  spec: ParamSpec | CoerceSpec,
  strict: boolean | undefined,
  checks: Partial<typeof paramChecks> = paramChecks,
): Param[] {
  const takenNames = new Set<string>();
  return Object.entries(spec).map(([name, entry]) => {
    if (!isPlainObject(entry)) checkValue(owner, `the type of ${name}`, entry, aType);
    const options = (typeof entry === 'string' ? { type: entry } : entry) as OptionsOfType<ParamType>;
    checkOptions(`${owner}: ${name}`, options, checks, ['type']);

    const param = toParam(name, options, strict);
    const repeated = param.names.find((alias) => takenNames.has(alias));
    const mistake = repeated
      ? `"${repeated}" names two parameters; rename one`
      : (mistakeInOptions(param) ?? mistakeInValues(param));
    if (mistake) throw new TypeError(`${owner}: ${name}: ${mistake}`);
    for (const alias of param.names) takenNames.add(alias);
    return param;
  });
}
