import type { NextFunction, Request, Response } from 'express';
import type { ApiError } from '../../core/app-errors/api-error';
import type { ErrorFactory } from '../../core/app-errors/public-catalogue';
import type { AnyLocals, DeclaredError, UseList } from '../compose/types';
import type { InputOf, Schema } from '../schemas/adapter';

/** What a route sends. All of it is optional. */
export interface AnswerDescription<Returns extends Schema = Schema> {
  /** Types the handler's result, and checks it. The schema's output is what is sent. */
  returns?: Returns;
  /** Runs `returns` once, on what `res.json` would have sent. Use it for an ORM's models. Default: false. */
  asJson?: boolean;
  /** The status of a success, unless the handler sets one. Default: 200, or 204 with no body. */
  status?: number;
  /** The errors that the handler may throw. This and the rest are for documents and help texts. */
  errors?: readonly ErrorFactory[];
  summary?: string;
  description?: string;
  tags?: readonly string[];
  operationId?: string;
  deprecated?: boolean;
  /** A part of an OpenAPI Operation Object, laid over what the middlewares say. A `schema` in it may be one of yours. */
  openapi?: object;
}

/** What `respond` takes. It is wider than `AnswerDescription`, whose `errors` can all be called with no argument. */
export interface RespondDescription<Returns extends Schema, Use extends UseList> extends Omit<
  AnswerDescription<Returns>,
  'errors'
> {
  /** The middlewares to run before the handler. `res.locals` then has what they give, and no other name. */
  use?: Use;
  /** The errors that the handler may throw, for documents and help texts. */
  errors?: readonly DeclaredError[];
}

/* eslint-disable @typescript-eslint/no-explicit-any -- Express's own defaults */

/** Naming the path's parameters turns inference off, so what the validators give must then be named too. */
export type UnnamedLocals<Params> = Request['params'] extends Params
  ? Record<string, any>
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

type ExpressParams = Request['params'];
type ExpressQuery = Request['query'];

/* eslint-disable @typescript-eslint/no-namespace, @typescript-eslint/no-empty-object-type -- see the comment below */

/**
 * Express's own types, under names of this package. The declaration of an exported handler has to name them, and under
 * pnpm an app cannot reach the packages that they come from.
 */
export declare namespace Responder {
  interface Params extends ExpressParams {}
  interface Query extends ExpressQuery {}
}

/** The handler that `respond` makes. */
export type Responder<
  Params = Responder.Params,
  Locals extends AnyLocals = Record<string, any>,
  Query = Responder.Query,
> = (req: Request<Params, any, any, Query>, res: Response<any, Locals>, next: NextFunction) => void;

/**
 * What may stand for a `T`: itself, or something whose JSON it is. A `const` type parameter keeps a result's
 * literals, and makes its arrays read-only, so its bound has to allow that.
 */
export type Fitting<T> =
  | (T extends Date | ((...args: never[]) => unknown)
      ? T
      : T extends object
        ? { readonly [Key in keyof T]: Fitting<T[Key]> }
        : T)
  | { toJSON(): T };

export type ResultFor<Returns extends Schema> = Fitting<InputOf<Returns>> | ApiError | PassedOn;
