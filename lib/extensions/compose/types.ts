// Works out the type of `res.locals` from the middlewares in a `use` list.

import type { NextFunction, Request, Response } from 'express';
import type { ApiError } from '../../core/errors/catalogue';
import type { ErrorDefinition } from '../../core/errors/base-error';
import type { Middleware } from '../../core/state/middleware';

/* eslint-disable @typescript-eslint/no-explicit-any -- Express's own defaults, which let any middleware stand in a list */

export type AnyLocals = Record<string, any>;

/** Any Express middleware but an error middleware. */
export type UsableMiddleware = (
  req: Request<any, any, any, any, any>,
  res: Response<any, any>,
  next: NextFunction,
) => unknown;

/** The names that a middleware's own type gives to `res.locals`, as that of a validator does. */
type DeclaredBy<Used> = Used extends (req: any, res: Response<any, infer Locals>, next: any) => unknown
  ? { [Name in keyof Locals as string extends Name ? never : Name]: Locals[Name] }
  : unknown;

/* eslint-enable @typescript-eslint/no-explicit-any */

/** A `use` list, or undefined where there is none. Without one, `res.locals` stays as open as Express has it. */
export type UseList = readonly UsableMiddleware[] | undefined;

/** A middleware that `provide` has made. In a `use` list, it gives these `Locals` to what follows it. */
export interface Provider<Locals> extends Middleware {
  /** This exists only as a type. */
  readonly '~provides'?: Locals;
}

/** An error that a route says it may throw: a factory from `errors` or `defineErrors`, with or without details. */
export type DeclaredError = Required<ErrorDefinition> & ((...args: never[]) => ApiError);

// eslint-disable-next-line @typescript-eslint/no-empty-object-type -- any value but null and undefined is what is meant
type Present = {};

/** What one middleware gives. `requireUser` gives a `user` that is anything but undefined, which narrows an earlier one. */
type GivenBy<Used> = '~provides' extends keyof Used
  ? NonNullable<Used['~provides']>
  : Used extends { readonly userOf: (res: never) => infer User }
    ? { user: User | undefined }
    : '~requiresUser' extends keyof Used
      ? { user: Present }
      : '~givesSignal' extends keyof Used
        ? { signal: AbortSignal }
        : DeclaredBy<Used>;

/** Only a place in the list whose middleware is certain counts, so a spread of a plain array gives nothing. */
type GivenByEach<Use> = Use extends readonly [infer First, ...infer Rest]
  ? GivenBy<First> & GivenByEach<Rest>
  : Use extends readonly [...infer Rest, infer Last]
    ? GivenByEach<Rest> & GivenBy<Last>
    : unknown;

/** An intersection as one object, which reads better in a hover and in the compiler's messages. */
export type Merged<Parts> = { [Name in keyof Parts]: Parts[Name] } & {};

/** All that the middlewares of a list give to `res.locals`. */
export type GivenByList<Use> = Merged<GivenByEach<Use>>;

/** The type of `res.locals` after a list, or `Otherwise` where there is no list. */
export type LocalsAfter<Use extends UseList, Otherwise extends AnyLocals> = undefined extends Use
  ? Otherwise
  : GivenByList<Use>;

/** What a function may return, sync or async. Naming `Promise` too makes the compiler's message for a wrong one short. */
export type Eventually<Result> = Result | Promise<Result> | PromiseLike<Result>;
