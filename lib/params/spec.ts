import type { IncomingMessage } from 'node:http';
import type { NextFunction, Response } from 'express';
import {
  aBoolean,
  aName,
  aNumber,
  anything,
  aPlainObject,
  checkOptions,
  checkValue,
  oneOf,
  type Checks,
} from '../support/options';
import { fromJson, type ParamType, type Refusal } from './convert';

interface ValueOfType {
  string: string;
  int: number;
  number: number;
  bool: boolean;
  array: unknown[];
  object: Record<string, unknown>;
}

interface OptionsOfType<Type extends ParamType> {
  type: Type;
  /** Used when the parameter is absent. */
  default?: Readonly<ValueOfType[Type]>;
  /** Answer 3002 when the parameter is absent. Default: false. */
  required?: boolean;
  /** The least value of a number, or the least length of a string or an array. */
  min?: number;
  /** The greatest value of a number, or the greatest length of a string or an array. */
  max?: number;
  /** The only values allowed. */
  oneOf?: readonly ValueOfType[Type][];
  /** Other names for it, such as a one-letter CLI option. */
  alias?: string | readonly string[];
  /** Refuse instead of guessing. Default: that of `coerceParams`. */
  strict?: boolean;
}

export type ParamOptions = { [Type in ParamType]: OptionsOfType<Type> }[ParamType];

/** Parameter names, each with its type or its options. */
export type ParamSpec = Readonly<Record<string, ParamType | ParamOptions>>;

type ValueOf<Entry> = Entry extends { oneOf: readonly (infer Choice)[] }
  ? Choice
  : Entry extends { type: infer Type extends ParamType }
    ? ValueOfType[Type]
    : ValueOfType[Entry & ParamType];

type Certain = { required: true } | { default: string | number | boolean | object };
type Flat<T> = { [Name in keyof T]: T[Name] } & {};

/** The type of `res.locals.params` for a spec. */
export type ParamsOf<Spec extends ParamSpec> = Flat<
  { -readonly [Name in keyof Spec as Spec[Name] extends Certain ? Name : never]: ValueOf<Spec[Name]> } & {
    -readonly [Name in keyof Spec as Spec[Name] extends Certain ? never : Name]?: ValueOf<Spec[Name]>;
  }
>;

/* eslint-disable @typescript-eslint/no-explicit-any -- the body and the other locals stay as open as Express has them */
/** Gives the handlers after it on the same route a typed `res.locals.params`. */
export type ParamsMiddleware<Params> = (
  req: IncomingMessage,
  res: Response<any, { params: Params; [name: string]: any }>,
  next: NextFunction,
) => void;
/* eslint-enable @typescript-eslint/no-explicit-any */

/** One entry of a spec, checked and in one form. */
export interface Param {
  readonly name: string;
  /** The name, then its aliases. */
  readonly names: readonly string[];
  readonly type: ParamType;
  readonly default: unknown;
  readonly required: boolean;
  readonly min: number;
  readonly max: number;
  readonly oneOf: readonly unknown[] | undefined;
  readonly strict: boolean;
}

const aType = oneOf('string', 'int', 'number', 'bool', 'array', 'object');

export const paramChecks: Checks<ParamOptions> = {
  type: aType,
  default: anything,
  required: aBoolean,
  min: aNumber,
  max: aNumber,
  oneOf: { expected: 'a non-empty array', test: (value) => Array.isArray(value) && value.length > 0 },
  alias: { expected: 'a name or an array of names', test: (value) => [value].flat().every(aName.test) },
  strict: aBoolean,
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
  if ((type === 'bool' || type === 'object') && (min > -Infinity || max < Infinity)) {
    return `min and max do not apply to ${type}; drop them`;
  }
  if (param.oneOf && (type === 'array' || type === 'object'))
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
  spec: ParamSpec,
  strict: boolean,
  checks: Partial<typeof paramChecks> = paramChecks,
): Param[] {
  const taken = new Set<string>();
  return Object.entries(spec).map(([name, entry]) => {
    if (!aPlainObject.test(entry)) checkValue(owner, `the type of ${name}`, entry, aType);
    const options = (typeof entry === 'string' ? { type: entry } : entry) as OptionsOfType<ParamType>;
    checkOptions(`${owner}: ${name}`, options, checks, ['type']);
    const param: Param = {
      name,
      names: [name, options.alias ?? []].flat(),
      type: options.type,
      default: options.default,
      required: options.required ?? false,
      min: options.min ?? -Infinity,
      max: options.max ?? Infinity,
      oneOf: options.oneOf,
      strict: options.strict ?? strict,
    };
    const repeated = param.names.find((used) => taken.has(used));
    const problem = repeated ? `"${repeated}" names two parameters; rename one` : contradiction(param);
    if (problem) throw new TypeError(`${owner}: ${name}: ${problem}`);
    for (const used of param.names) taken.add(used);
    return param;
  });
}
