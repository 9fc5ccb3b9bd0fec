import { types } from 'node:util';
import type { NextFunction, Request, Response } from 'express';
import { noteRoute } from '../../core/express/command-name';
import { runAppCode } from '../../core/express/next';
import { logForRoute } from '../../core/express/route-paths';
import { chosenType, isJsonSuccess } from '../../core/response/headers';
import { sendReply } from '../../core/response/reply';
import { watchStatus } from '../../core/response/status';
import type { Middleware } from '../../core/state/middleware';
import { stateOf } from '../../core/state/state';
import { safeGet } from '../../core/support/values';
import { runHandler } from '../compose/run-handler';
import { closeStream, isBlob, isStream, sendBlob, sendStream } from '../streams/download';
import { resultContextOf } from './result-context';
import { hasToJson } from './result-values';
import { resultChecker } from './returns';
import type { AnswerDescription } from './types';

export type AnyHandler = (req: Request, res: Response, next: NextFunction) => unknown;

/** The type that `res` has now. A hand-made `res`, as in a unit test, may have no headers. */
function typeOf(res: Partial<Response>): unknown {
  return res.getHeader?.('content-type');
}

/** The bytes of a byte array, or a string, if the result is one that is sent as it is. Under a JSON type, a string is a value. */
function rawBodyOf(result: unknown, res: Response): Buffer | string | undefined {
  if (typeof result === 'string') return chosenType(res) ? undefined : result;
  if (types.isArrayBuffer(result)) return Buffer.from(result);
  return types.isUint8Array(result)
    ? Buffer.from(result.buffer, result.byteOffset, result.byteLength)
    : undefined;
}

/** Sends the result of a handler that has set a type. */
function sendUnderType(result: unknown, res: Response, next: NextFunction): void {
  if (isStream(result)) return sendStream(result, res, next);
  const raw = rawBodyOf(result, res);
  if (raw === undefined) sendReply(res, result, undefined, next);
  else res.set('X-Content-Type-Options', 'nosniff').send(raw);
}

/** Sends a result as the payload. A stream cannot be one, and would hold its file or its cursor for ever. */
function sendAsPayload(result: unknown, res: Response, next: NextFunction): void {
  if (isStream(result)) closeStream(result);
  sendReply(res, result, undefined, next);
}

/** A model that is also a file or a stream says by its `toJSON` what to send, unless the handler has set another type. */
function hasOwnJson(result: unknown, res: Response, hasSetType: boolean): boolean {
  const isModel = (isBlob(result) || isStream(result)) && hasToJson(result);
  return isModel && (!hasSetType || chosenType(res) !== undefined);
}

const UNCHECKED =
  'answered by itself, so returns did not check or strip the answer; return the payload, and give annotate the rest';

/** A second success, which the route describes by itself, is not meant for `returns`. */
function isSecondSuccess({ statusCode }: Response, { status = 200, openapi }: AnswerDescription): boolean {
  return statusCode !== status && Boolean(safeGet(safeGet(openapi, 'responses'), statusCode));
}

function logIfUnchecked(req: Request, res: Response, description: AnswerDescription): void {
  if (isJsonSuccess(res) && !isSecondSuccess(res, description)) logForRoute(req, UNCHECKED);
}

/** Makes the function that sends a result. Call this before the handler runs, to learn what that sets on `res`. */
function senderFor(res: Response, next: NextFunction, status: number | undefined): (result: unknown) => void {
  const typeBefore = typeOf(res);
  const hasSetStatus = status ? watchStatus(res) : undefined;
  return function send(result) {
    if (status && !hasSetStatus?.()) res.statusCode = status;
    const type = typeOf(res);
    // A default from earlier middleware is not the handler's choice.
    const hasSetType = type !== undefined && type !== typeBefore;
    if (hasOwnJson(result, res, hasSetType)) sendReply(res, result, undefined, next);
    else if (isBlob(result)) sendBlob(result, hasSetType, res, next);
    else if (hasSetType) sendUnderType(result, res, next);
    else sendAsPayload(result, res, next);
  };
}

/** The middleware that runs a handler, checks its result if there is a schema for that, and sends it. */
export function sendingResult(handler: AnyHandler, description: AnswerDescription): Middleware {
  const { returns, asJson, status } = description;
  const checkResult = returns && resultChecker(returns, { asJson });

  return function respond(req: Request, res: Response, next: NextFunction): void {
    noteRoute(req, stateOf(res));
    const send = senderFor(res, next, status);
    const run = (passOn: NextFunction): unknown => handler(req, res, passOn);
    if (!checkResult) return runHandler(res, next, run, { onResult: send });

    runHandler(res, next, run, {
      onResult: (result) => runAppCode(res, next, () => checkResult(result, resultContextOf(req, res)), send),
      onOwnResponse: () => logIfUnchecked(req, res, description),
    });
  };
}
