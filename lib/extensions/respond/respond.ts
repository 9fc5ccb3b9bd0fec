import type { NextFunction, Request, Response } from 'express';
import { withDescription, type Middleware } from '../../core/state/middleware';
import * as is from '../../core/support/checks';
import { checkOptions } from '../../core/support/options';
import { afterList } from '../compose/run-list';
import type { AnyLocals, Eventually, LocalsAfter, UseList } from '../compose/types';
import type { Schema } from '../schemas/adapter';
import { aSchema } from '../schemas/adapters';
import { readArguments } from './arguments';
import { routeChecks } from './description';
import { sendingResult, type AnyHandler } from './send-result';
import type {
  AnswerDescription,
  Handler,
  Responder,
  RespondDescription,
  ResultFor,
  UnnamedLocals,
} from './types';

/* eslint-disable @typescript-eslint/no-explicit-any -- Express's own default, spelt out so that an exported handler's type can be written down */

const checks: is.Checks<RespondDescription<Schema, UseList>> = {
  returns: aSchema,
  asJson: is.boolean,
  status: is.integer(200, 399),
  ...routeChecks,
};

function checkDescription(given: unknown): AnswerDescription & { use?: UseList } {
  if (aSchema.test(given))
    throw new TypeError('respond: put the schema in a description, as in { returns: schema }');
  checkOptions('respond', given, checks);
  const description = given as AnswerDescription;
  if (description.asJson && !description.returns) {
    throw new TypeError('respond: asJson has no effect without returns; add a schema');
  }
  return description;
}

/**
 * Makes a route's last handler. It sends what `handler` returns, and passes on whatever that throws or rejects with.
 * A description before it can give the middlewares to run first, the status, and a schema for the result.
 *
 * @example
 * router.get('/books/:id', respond({ returns: Book }, async (req) => loadBook(req.params.id)));
 */
export function respond<
  Params = Responder.Params,
  Locals extends AnyLocals = UnnamedLocals<Params>,
  Query = Responder.Query,
>(handler: Handler<Params, Locals, Query, unknown>): Responder<Params, Locals, Query>;
export function respond<
  Returns extends Schema,
  const Result extends ResultFor<Returns>,
  Params = Responder.Params,
  Locals extends AnyLocals = Record<string, any>,
  Query = Responder.Query,
  const Use extends UseList = UseList,
>(
  description: RespondDescription<Returns, Use>,
  handler: Handler<Params, LocalsAfter<Use, Locals>, Query, Eventually<Result>>,
): Responder<Params, Locals, Query>;
export function respond(...args: unknown[]): Middleware {
  const { description, handler, parts } = readArguments('respond', args, checkDescription);
  const run = afterList(parts, sendingResult(handler as AnyHandler, description));

  function respond(req: Request, res: Response, next: NextFunction): void {
    run(req, res, next);
  }
  return withDescription(respond, { parts, answer: description, errors: description.errors });
}
