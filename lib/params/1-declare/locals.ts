import type { IncomingMessage } from 'node:http';
import type { NextFunction, Response } from 'express';

/* eslint-disable @typescript-eslint/no-explicit-any -- the body and the other locals stay as open as Express has them */

/** Gives the handlers after it on the same route these members of `res.locals`, typed. */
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
