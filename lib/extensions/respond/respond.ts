import type { NextFunction, Request, Response } from 'express';
import { noteRoute } from '../../core/express/command-name';
import { runAppCode } from '../../core/express/next';
import { settingsOf } from '../../core/express/request-objects';
import { logForRoute } from '../../core/express/route-paths';
import { muteLateWrites, watchOwnAnswer } from '../../core/express/watch-response';
import { chosenType, hasChosenStatus, isJsonSuccess } from '../../core/response/headers';
import { writeErrorNow } from '../../core/response/raise';
import { sendReply } from '../../core/response/reply';
import { withDescription, type Middleware } from '../../core/state/middleware';
import { stateOf } from '../../core/state/state';
import * as is from '../../core/support/checks';
import { checkOptions, checkValue } from '../../core/support/options';
import { isError, isPlainObject, isRecord, safeGet } from '../../core/support/values';
import type { Schema } from '../schemas/adapter';
import { aSchema } from '../schemas/adapters';
import { resultChecker } from './returns';
import type { AnswerDescription, AnyLocals, Handler, Responder, ResultFor, UnnamedLocals } from './types';

const TOO_LATE =
  'respond: the handler wrote to the response or called next after it had returned nothing, and that had been sent; ' +
  'await the work, or return res';

/**
 * Runs a handler, and hands its result to `answer`, unless the handler has begun an answer of its own or passed the
 * request on.
 */
function runHandler(
  res: Response,
  next: NextFunction,
  handler: (next: NextFunction) => unknown,
  answer: (result: unknown) => void,
  onOwnAnswer?: () => void,
): void {
  const { ending } = stateOf(res);
  const { raised } = ending;
  let outcome: 'passed on' | 'returned' | undefined;
  const fail = (error: unknown): void => {
    // The file or the stream is still on its way, and will find the error's answer in its place.
    if (hasBegun()) muteLateWrites(res);
    next(error);
  };
  const hasBegun = watchOwnAnswer(res, fail);
  const tooLate = (cause?: unknown): void => writeErrorNow(new Error(TOO_LATE, { cause }), res);
  const passOn = (error?: unknown): void => {
    if (ending.timeout) return;
    if (outcome === 'returned') return tooLate(error);
    outcome = 'passed on';
    if (isRecord(error)) ending.annotation = undefined;
    next(error);
  };

  runAppCode(
    res,
    fail,
    () => handler(passOn),
    (result) => {
      if (outcome) return;
      if (isError(result)) throw result;
      if (res.headersSent || result === res || hasBegun() || ending.raised > raised) return onOwnAnswer?.();
      outcome = 'returned';
      // A handler that returns nothing, or a timer's handle, may have meant to answer from a callback.
      if (result === undefined) muteLateWrites(res, tooLate);
      answer(result);
      if (result !== undefined && ending.raised > raised) muteLateWrites(res, tooLate);
    },
  );
}

/** Whether a result is text or bytes of a type that the handler set. A default from earlier middleware is not its choice. */
function isRaw(result: unknown, res: Response, typeBefore: unknown): boolean {
  if (typeof result !== 'string' && !Buffer.isBuffer(result)) return false;
  const type = res.getHeader('content-type');
  return type !== undefined && type !== typeBefore && !chosenType(res);
}

const UNCHECKED =
  'answered by itself, so returns did not check or strip the answer; return the payload, and give annotate the rest';

const checks: is.Checks<AnswerDescription> = {
  returns: aSchema,
  status: is.integer(200, 399),
  errors: is.listOf(
    (one) => is.func.test(one) && is.number.test(safeGet(one, 'code')),
    'an array of errors, uncalled, such as [errors.ResourceNotFound]',
  ),
  summary: is.string,
  description: is.string,
  tags: is.listOf(is.name.test, 'an array of names'),
  operationId: is.name,
  deprecated: is.boolean,
  openapi: is.plainObject,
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
  const [description, handler] = (args.length === 2 || isPlainObject(args[0]) ? args : [{}, args[0]]) as [
    AnswerDescription,
    (req: Request, res: Response, next: NextFunction) => unknown,
  ];
  if (aSchema.test(description))
    throw new TypeError('respond: put the schema in a description, as in { returns: schema }');
  checkOptions('respond', description, checks);
  checkValue('respond', handler === args[0] ? 'its argument' : 'the handler', handler, is.func);
  const { returns, status } = description;
  const checkResult = returns && resultChecker(returns);

  function respond(req: Request, res: Response, next: NextFunction): void {
    noteRoute(req, stateOf(res));
    const typeBefore = res.getHeader('content-type');
    const send = (payload: unknown): void => {
      if (status && !hasChosenStatus(res)) res.statusCode = status;
      if (isRaw(payload, res, typeBefore)) res.set('X-Content-Type-Options', 'nosniff').send(payload);
      else sendReply(res, payload, undefined, next);
    };
    const run = (passOn: NextFunction): unknown => handler(req, res, passOn);
    if (!checkResult) return runHandler(res, next, run, send);

    const context = {
      hasReplacer: settingsOf(req)['json replacer'] !== undefined,
      onUnnamed: (advice: string): void => logForRoute(req, advice, 'unnamed'),
    };
    const check = (result: unknown): void => runAppCode(res, next, () => checkResult(result, context), send);
    runHandler(res, next, run, check, () => {
      // A second success, which the route describes by itself, is not meant for `returns`.
      const isSecond =
        res.statusCode !== (status ?? 200) &&
        safeGet(safeGet(description.openapi, 'responses'), res.statusCode);
      if (isJsonSuccess(res) && !isSecond) logForRoute(req, UNCHECKED);
    });
  }
  return withDescription(respond, { answer: description, errors: description.errors });
}
