import type { NextFunction, Request, Response } from 'express';
import type { ApiError } from '../errors/api-error';
import { logAdvice } from '../errors/log';
import { noteRoute, routeName } from '../express/command-name';
import { settle } from '../express/settle';
import { resultChecker } from '../params/4-check/result';
import { hasChosenStatus } from '../response/headers';
import { sendReply } from '../response/reply';
import { runHandler } from '../response/run-handler';
import type { InputOf, Schema } from '../schemas/adapter';
import { aSchema } from '../schemas/adapters';
import type { AnswerDescription } from '../state/answer-description';
import { described } from '../state/description';
import { stateOf } from '../state/state';
import type { Middleware } from '../support/middleware';
import {
  aBoolean,
  aFunction,
  aName,
  anInteger,
  aNumber,
  aPlainObject,
  aString,
  checkOptions,
  checkValue,
  listOf,
  type Checks,
} from '../support/options';
import { peek } from '../support/values';

/* eslint-disable @typescript-eslint/no-explicit-any -- Express's own defaults */

/** Naming the path's parameters turns inference off, so what the validators give must then be named too. */
type UnnamedLocals<Params> = Request['params'] extends Params
  ? Record<string, any>
  : { params?: unknown; query?: unknown; body?: unknown; headers?: unknown; [name: string]: any };

type Handler<Params, Locals extends Record<string, any>, Result> = (
  req: Request<Params>,
  res: Response<any, Locals>,
) => Result;

type Responder<Params, Locals extends Record<string, any>> = (
  req: Request<Params>,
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

type ResultFor<Returns extends Schema> = Fitting<InputOf<Returns>> | ApiError;

const checks: Checks<AnswerDescription> = {
  returns: aSchema,
  status: anInteger(200, 399),
  errors: listOf(
    (one) => aFunction.test(one) && aNumber.test(peek(one, 'code')),
    'an array of errors, uncalled, such as [errors.ResourceNotFound]',
  ),
  summary: aString,
  description: aString,
  tags: listOf(aName.test, 'an array of names'),
  operationId: aName,
  deprecated: aBoolean,
};

/**
 * A final handler that replies with what `handler` returns, and forwards any throw or rejection. A description
 * before it can give the status, and a schema that keeps all other members out of the answer.
 *
 * @example
 * router.get('/books/:id', respond({ returns: Book }, async (req) => loadBook(req.params.id)));
 */
export function respond<
  Params = Request['params'],
  Locals extends Record<string, any> = UnnamedLocals<Params>,
>(handler: Handler<Params, Locals, unknown>): Responder<Params, Locals>;
export function respond<
  Returns extends Schema,
  const Result extends ResultFor<Returns>,
  Params = Request['params'],
  Locals extends Record<string, any> = Record<string, any>,
>(
  description: AnswerDescription<Returns>,
  handler: Handler<Params, Locals, Result | PromiseLike<Result>>,
): Responder<Params, Locals>;
/* eslint-enable @typescript-eslint/no-explicit-any */
export function respond(...args: unknown[]): Middleware {
  const [description, handler] = (args.length === 2 || aPlainObject.test(args[0]) ? args : [{}, args[0]]) as [
    AnswerDescription,
    Handler<unknown, object, unknown>,
  ];
  if (aSchema.test(description))
    throw new TypeError('respond: put the schema in a description, as in { returns: schema }');
  checkOptions('respond', description, checks);
  checkValue('respond', handler === args[0] ? 'its argument' : 'the handler', handler, aFunction);
  const { returns, status } = description;
  const checkResult = returns && resultChecker(returns);

  function respond(req: Request, res: Response, next: NextFunction): void {
    noteRoute(req, stateOf(res));
    const send = (payload: unknown): void => {
      if (status && !hasChosenStatus(res)) res.statusCode = status;
      sendReply(res, payload, undefined, next);
    };
    const onUnnamed = (advice: string): void => logAdvice(`${routeName(req)} ${advice}`);
    const check =
      checkResult &&
      ((result: unknown): void => settle(res, next, () => checkResult(result, onUnnamed), send));
    runHandler(res, next, () => handler(req, res), check ?? send);
  }
  return described(respond, { answer: description, errors: description.errors });
}
