import { types } from 'node:util';
import type { NextFunction, Request, Response } from 'express';
import { noteRoute } from '../../core/express/command-name';
import { runAppCode } from '../../core/express/next';
import { settingsOf } from '../../core/express/request-objects';
import { logForRoute } from '../../core/express/route-paths';
import { blankContext, type Success } from '../../core/formats/format';
import { chosenType, isJsonSuccess } from '../../core/response/headers';
import { sendReply } from '../../core/response/reply';
import { watchStatus } from '../../core/response/status';
import { withDescription, type Middleware } from '../../core/state/middleware';
import { DEFAULT_SETTINGS } from '../../core/state/settings';
import { stateOf } from '../../core/state/state';
import * as is from '../../core/support/checks';
import { checkOptions, checkValue } from '../../core/support/options';
import { isPlainObject, safeGet } from '../../core/support/values';
import type { Schema } from '../schemas/adapter';
import { aSchema } from '../schemas/adapters';
import { resultChecker, type ResultContext } from './returns';
import { runHandler } from './run-handler';
import type { AnswerDescription, AnyLocals, Handler, Responder, ResultFor, UnnamedLocals } from './types';

/** The type that `res` has now. A hand-made `res`, as in a unit test, may have no headers. */
function typeOf(res: Partial<Response>): unknown {
  return res.getHeader?.('content-type');
}

/**
 * A result as bytes or a string, if it is to be sent as it is, under a type that the handler set. A default from
 * earlier middleware is not the handler's choice. A string under a JSON type is a value, and is sent as JSON.
 */
function rawBodyOf(result: unknown, res: Response, typeBefore: unknown): Buffer | string | undefined {
  if (typeof result !== 'string' && !types.isUint8Array(result)) return undefined;
  const type = typeOf(res);
  if (type === undefined || type === typeBefore) return undefined;
  if (typeof result === 'string') return chosenType(res) ? undefined : result;
  return Buffer.from(result.buffer, result.byteOffset, result.byteLength);
}

/** The body that the format in force makes of a payload. If it cannot without more, that is the payload itself. */
function previewBody(payload: unknown, req: Request, res: Response): unknown {
  const { scope, ending } = stateOf(res);
  const { format } = scope.writer ?? DEFAULT_SETTINGS;
  const success = {
    resultText: undefined,
    payloadVersion: undefined,
    ...ending.annotation,
    payload,
  } as Success;
  const context = Object.defineProperty(blankContext(res.statusCode), 'req', { value: req });
  try {
    return format.success(success, context);
  } catch {
    return payload;
  }
}

function resultContextOf(req: Request, res: Response): ResultContext {
  return {
    replacer: settingsOf(req)['json replacer'],
    bodyFor: (payload) => previewBody(payload, req, res),
    onUnnamed: (advice) => logForRoute(req, advice, 'unnamed'),
  };
}

const UNCHECKED =
  'answered by itself, so returns did not check or strip the answer; return the payload, and give annotate the rest';

const checks: is.Checks<AnswerDescription> = {
  returns: aSchema,
  asJson: is.boolean,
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
  const { returns, asJson, status } = description;
  if (asJson && !returns) throw new TypeError('respond: asJson has no effect without returns; add a schema');
  const checkResult = returns && resultChecker(returns, { asJson });

  /** A second success, which the route describes by itself, is not meant for `returns`. */
  function hasSecondSuccess({ statusCode }: Response): boolean {
    const described = safeGet(safeGet(description.openapi, 'responses'), statusCode);
    return statusCode !== (status ?? 200) && Boolean(described);
  }

  function respond(req: Request, res: Response, next: NextFunction): void {
    noteRoute(req, stateOf(res));
    const typeBefore = typeOf(res);
    const hasSetStatus = status ? watchStatus(res) : undefined;
    const run = (passOn: NextFunction): unknown => handler(req, res, passOn);

    function send(payload: unknown): void {
      if (status && !hasSetStatus?.()) res.statusCode = status;
      const raw = rawBodyOf(payload, res, typeBefore);
      if (raw === undefined) sendReply(res, payload, undefined, next);
      else res.set('X-Content-Type-Options', 'nosniff').send(raw);
    }
    if (!checkResult) return runHandler(res, next, run, { onResult: send });

    const context = resultContextOf(req, res);
    runHandler(res, next, run, {
      onResult: (result) => runAppCode(res, next, () => checkResult(result, context), send),
      onOwnResponse() {
        if (isJsonSuccess(res) && !hasSecondSuccess(res)) logForRoute(req, UNCHECKED);
      },
    });
  }
  return withDescription(respond, { answer: description, errors: description.errors });
}
