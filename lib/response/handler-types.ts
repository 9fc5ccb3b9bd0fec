import type { NextFunction, Request, Response } from 'express';
import type { ApiError } from '../errors/api-error';
import type { InputOf, Schema } from '../schemas/adapter';

/* eslint-disable @typescript-eslint/no-explicit-any -- Express's own defaults */

export type AnyLocals = Record<string, any>;

/** Naming the path's parameters turns inference off, so what the validators give must then be named too. */
export type UnnamedLocals<Params> = Request['params'] extends Params
  ? AnyLocals
  : { params?: unknown; query?: unknown; body?: unknown; headers?: unknown; [name: string]: any };

/** What `next` gives, so that `return next()` may stand for any result. */
interface PassedOn {
  readonly 'passed on': never;
}

export type Handler<Params, Locals extends AnyLocals, Query, Result> = (
  req: Request<Params, any, any, Query, any>,
  res: Response<any, Locals>,
  next: (error?: unknown) => PassedOn,
) => Result;

export type Responder<Params, Locals extends AnyLocals, Query> = (
  req: Request<Params, any, any, Query>,
  res: Response<any, Locals>,
  next: NextFunction,
) => void;

/**
 * What may stand for a `T`: itself, or something whose JSON it is. A `const` type parameter keeps a result's
 * literals, and makes its arrays read-only, so its bound has to allow that.
 */
type Fitting<T> =
  | (T extends Date | ((...args: never[]) => unknown)
      ? T
      : T extends object
        ? { readonly [Key in keyof T]: Fitting<T[Key]> }
        : T)
  | { toJSON(): T };

export type ResultFor<Returns extends Schema> = Fitting<InputOf<Returns>> | ApiError | PassedOn;
