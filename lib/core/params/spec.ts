import * as is from '../support/checks';
import { checkOptions, checkValue } from '../support/options';
import { isPlainObject } from '../support/values';
import { fromJson, type ParamType, type Refusal } from './scalar';
import { ANY, OPEN_OBJECTS, scalar, type Shape } from './shape';
import type { CoerceSpec, ItemType, OptionsOfType, ParamOptions, ParamSpec } from './spec-types';

/** A parameter's name, then its aliases. */
export type Names = readonly [string, ...string[]];

/** One entry of a spec, checked and in one form. */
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

/** Why a value of the right type is outside the parameter's bounds or choices, if it is. */
export function violation(value: unknown, { min, max, oneOf }: Param): Refusal | undefined {
  if (oneOf && !oneOf.includes(value))
    return { rule: 'not_included', message: `must be one of ${oneOf.join(', ')}` };
  if (typeof value === 'number') {
    if (value < min) return { rule: 'less_than_threshold', message: `must be at least ${min}` };
    if (value > max) return { rule: 'greater_than_threshold', message: `must be at most ${max}` };
  } else if (typeof value === 'string' || Array.isArray(value)) {
    if (value === '' && min === 1) return { rule: 'required', message: 'must not be empty' };
    if (value.length < min) return { rule: 'too_short', message: `must have a length of at least ${min}` };
    if (value.length > max) return { rule: 'too_long', message: `must have a length of at most ${max}` };
  }
  return undefined;
}

function contradiction(param: Param): string | undefined {
  const { type, min, max } = param;
  if (param.name === '__proto__') return 'that name cannot be a parameter';
  if (param.required && param.default !== undefined)
    return 'a required parameter cannot have a default; drop one';
  if (min > max) return `min must not exceed max, got ${min} and ${max}`;
  if (['bool', 'date', 'object'].includes(type) && (min > -Infinity || max < Infinity)) {
    return `min and max do not apply to ${type}; drop them`;
  }
  if (type !== 'array' && (param.of ?? param.separator))
    return `of and separator do not apply to ${type}; drop them`;
  if (param.oneOf && ['date', 'array', 'object'].includes(type))
    return `oneOf does not apply to ${type}; drop it`;

  for (const value of [...(param.oneOf ?? []), ...(param.default === undefined ? [] : [param.default])]) {
    const conversion = fromJson(value, type);
    const exact = !conversion.refusal && conversion.value === value;
    const problem = exact ? violation(value, param)?.message : `must be of type ${type}`;
    if (problem)
      return `${value === param.default ? 'default' : 'each of oneOf'} ${problem}, got ${String(value)}`;
  }
  return undefined;
}

/** Checks a spec when the middleware is made, so that a mistake in it never waits for a request. */
export function compileSpec(
  owner: string,
  spec: ParamSpec | CoerceSpec,
  strict: boolean | undefined,
  checks: Partial<typeof paramChecks> = paramChecks,
): Param[] {
  const taken = new Set<string>();
  return Object.entries(spec).map(([name, entry]) => {
    if (!isPlainObject(entry)) checkValue(owner, `the type of ${name}`, entry, aType);
    const options = (typeof entry === 'string' ? { type: entry } : entry) as OptionsOfType<ParamType>;
    checkOptions(`${owner}: ${name}`, options, checks, ['type']);
    const param: Param = {
      ...options,
      name,
      names: [name, ...[options.alias ?? []].flat()],
      shape: shapeOfType(options.type, options.of, options.separator),
      required: options.required ?? false,
      min: options.min ?? -Infinity,
      max: options.max ?? Infinity,
      strict: options.strict ?? strict,
    };
    const repeated = param.names.find((used) => taken.has(used));
    const problem = repeated ? `"${repeated}" names two parameters; rename one` : contradiction(param);
    if (problem) throw new TypeError(`${owner}: ${name}: ${problem}`);
    for (const used of param.names) taken.add(used);
    return param;
  });
}
