import type { IncomingMessage } from 'node:http';
import type { NextFunction, Response } from 'express';
import type { ParamType } from './scalar';

interface ValueOfType {
  string: string;
  int: number;
  number: number;
  bool: boolean;
  date: Date;
  array: unknown[];
  object: Record<string, unknown>;
}

/** What the items of a list can be. */
export type ItemType = Exclude<ParamType, 'array'>;

export interface OptionsOfType<Type extends ParamType> {
  type: Type;
  /** The type of a list's items. Default: they stay as they were sent. */
  of?: Type extends 'array' ? ItemType : never;
  /** Splits each string of a list, as in `?id=1,2`. Default: none. */
  separator?: Type extends 'array' ? string : never;
  /** Keep a JSON `null`, instead of taking it for absent. Default: false. */
  nullable?: boolean;
  /** Used when the parameter is absent. */
  default?: Readonly<ValueOfType[Type]>;
  /** Respond with `MissingArguments` when the parameter is absent. Default: false. */
  required?: boolean;
  /** The least value of a number, or the least length of a string or an array. */
  min?: number;
  /** The greatest value of a number, or the greatest length of a string or an array. */
  max?: number;
  /** The only values allowed. */
  oneOf?: readonly ValueOfType[Type][];
  /** Other names for it, such as a one-letter CLI option. */
  alias?: string | readonly string[];
  /** Reject a doubtful value instead of guessing. Default: that of `coerceParams`. */
  strict?: boolean;
}

export type ParamOptions = { [Type in ParamType]: OptionsOfType<Type> }[ParamType];

/** Parameter names, each with its type or its options. */
export type ParamSpec = Readonly<Record<string, ParamType | ParamOptions>>;

type ValueOf<Entry> = PresentValueOf<Entry> | (Entry extends { nullable: true } ? null : never);

type PresentValueOf<Entry> = Entry extends { oneOf: readonly (infer Choice)[] }
  ? Choice
  : Entry extends { of: infer Item extends ItemType }
    ? ValueOfType[Item][]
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

/** The types, and other names, of parameters that a schema does not give. */
export type CoerceSpec = Readonly<
  Record<
    string,
    ParamType | { type: ParamType; of?: ItemType; separator?: string; alias?: string | readonly string[] }
  >
>;

/* eslint-disable @typescript-eslint/no-explicit-any -- the body and the other locals stay as open as Express has them */

/** Gives the handlers after it on the same route these properties of `res.locals`, typed. */
export type LocalsMiddleware<Locals> = (
  req: IncomingMessage,
  res: Response<any, Locals & Record<string, any>>,
  next: NextFunction,
) => void;

/** Gives the handlers after it on the same route a typed `res.locals.params`. */
export type ParamsMiddleware<Params> = (
  req: IncomingMessage,
  res: Response<any, { params: Params; [name: string]: any }>,
  next: NextFunction,
) => void;

/** The type of `res.locals` after a validating middleware, for a handler that is declared apart from its route. */
export type LocalsOf<Validator> = Validator extends (
  req: any,
  res: Response<any, infer Locals>,
  next: any,
) => void
  ? Locals
  : never;
