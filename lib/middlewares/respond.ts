import type { NextFunction, Request, Response } from 'express';
import { settingsOf } from '../express/app-settings';
import { noteRoute } from '../express/command-name';
import { settle } from '../express/settle';
import { resultChecker } from '../params/4-check/result';
import { adviseOnce } from '../response/advice';
import type { AnyLocals, Handler, Responder, ResultFor, UnnamedLocals } from '../response/handler-types';
import { hasChosenStatus, isJsonSuccess } from '../response/headers';
import { sendReply } from '../response/reply';
import { runHandler } from '../response/run-handler';
import type { Schema } from '../schemas/adapter';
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

const UNCHECKED =
  'answered by itself, so returns did not check or strip the answer; return the payload, and give annotate the rest';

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
  openapi: aPlainObject,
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
  Locals extends AnyLocals = UnnamedLocals<Params>,
  Query = Request['query'],
>(handler: Handler<Params, Locals, Query, unknown>): Responder<Params, Locals, Query>;
export function respond<
  Returns extends Schema,
  const Result extends ResultFor<Returns>,
  Params = Request['params'],
  Locals extends AnyLocals = AnyLocals,
  Query = Request['query'],
>(
  description: AnswerDescription<Returns>,
  handler: Handler<Params, Locals, Query, Result | PromiseLike<Result>>,
): Responder<Params, Locals, Query>;
export function respond(...args: unknown[]): Middleware {
  const [description, handler] = (args.length === 2 || aPlainObject.test(args[0]) ? args : [{}, args[0]]) as [
    AnswerDescription,
    (req: Request, res: Response, next: NextFunction) => unknown,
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
    const run = (passOn: NextFunction): unknown => handler(req, res, passOn);
    if (!checkResult) return runHandler(res, next, run, send);

    const context = {
      hasReplacer: settingsOf(req)['json replacer'] !== undefined,
      onUnnamed: (advice: string): void => adviseOnce(req, advice, 'unnamed'),
    };
    const check = (result: unknown): void => settle(res, next, () => checkResult(result, context), send);
    runHandler(res, next, run, check, () => {
      // A second success, which the route describes by itself, is not meant for `returns`.
      const isSecond =
        res.statusCode !== (status ?? 200) && peek(peek(description.openapi, 'responses'), res.statusCode);
      if (isJsonSuccess(res) && !isSecond) adviseOnce(req, UNCHECKED);
    });
  }
  return described(respond, { answer: description, errors: description.errors });
}
