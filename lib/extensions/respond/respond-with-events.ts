import type { NextFunction, Request, Response } from 'express';
import { noteRoute } from '../../core/express/command-name';
import { checkOrder } from '../../core/express/order';
import { requestLocals } from '../../core/express/request-objects';
import { watchStatus } from '../../core/response/status';
import { withDescription, type Middleware } from '../../core/state/middleware';
import { abortControllerOf, stateOf } from '../../core/state/state';
import * as is from '../../core/support/checks';
import { checkOptions } from '../../core/support/options';
import { isPlainObject } from '../../core/support/values';
import { afterList } from '../compose/run-list';
import type { AnyLocals, LocalsAfter, UseList } from '../compose/types';
import { aSchema } from '../schemas/adapters';
import { EventStream } from '../streams/event-stream';
import { pumpEvents } from '../streams/pump-events';
import { readArguments } from './arguments';
import { eventChecker, problemWithName } from './check-event';
import { routeChecks } from './description';
import type { EventHandler, EventSchemas, EventsDescription } from './event-types';
import { resultContextOf } from './result-context';
import type { AnswerDescription, Responder } from './types';

type Description = EventsDescription<EventSchemas, UseList>;

type Generate = (req: Request, res: Response) => unknown;

/* eslint-disable @typescript-eslint/no-explicit-any -- Express's own default, spelt out so that an exported handler's type can be written down */

const DEFAULT_HEARTBEAT_MS = 15_000;

const checks: is.Checks<Description> = {
  events: {
    expected: 'an object with a schema for each name, such as { progress: z.int() }',
    test: (value) => isPlainObject(value) && !aSchema.test(value) && Object.values(value).every(aSchema.test),
  },
  heartbeat: is.integer(1, 2 ** 31 - 1),
  status: is.integer(200, 203),
  ...routeChecks,
};

function checkDescription(given: unknown): Description {
  checkOptions('respondWithEvents', given, checks);
  const description = given as Description;
  const problem = Object.keys(description.events ?? {})
    .map(problemWithName)
    .find(Boolean);
  if (problem) throw new TypeError(`respondWithEvents: ${problem}`);
  return description;
}

function streamFor(res: Response, { status, heartbeat = DEFAULT_HEARTBEAT_MS }: Description): EventStream {
  const hasSetStatus = status ? watchStatus(res) : undefined;
  return new EventStream(res, heartbeat, () => {
    if (status && !hasSetStatus?.()) res.statusCode = status;
  });
}

/** The middleware that runs the app's generator, and sends what it yields. */
function sendingEvents(generate: Generate, description: Description): Middleware {
  const checkEvent = eventChecker(description.events);

  return function respondWithEvents(req: Request, res: Response, next: NextFunction): void {
    const state = stateOf(res);
    if (state.ending.timeout) return;
    noteRoute(req, state);
    checkOrder(req.app, state.scope.log);
    requestLocals(res).signal = abortControllerOf(res).signal;
    const stream = streamFor(res, description);
    if (req.method === 'HEAD') return stream.end();

    const context = resultContextOf(req, res);
    pumpEvents({
      res,
      next,
      stream,
      generate: () => generate(req, res),
      toWire: (yielded) => checkEvent(yielded, context),
    });
  };
}

/**
 * Makes a route's last handler, which sends what a generator yields as server-sent events. An error that comes after
 * the first event is sent as the last one, in the API's format.
 *
 * @example
 * router.get('/count', respondWithEvents({ events: { tick: z.int() } }, async function* () {
 *   yield { event: 'tick', data: 1 };
 * }));
 */
export function respondWithEvents<
  Params = Responder.Params,
  Locals extends AnyLocals = Record<string, any>,
  Query = Responder.Query,
>(generate: EventHandler<Params, Locals, Query, EventSchemas>): Responder<Params, Locals, Query>;
export function respondWithEvents<
  Events extends EventSchemas = EventSchemas,
  Params = Responder.Params,
  Locals extends AnyLocals = Record<string, any>,
  Query = Responder.Query,
  const Use extends UseList = UseList,
>(
  description: EventsDescription<Events, Use>,
  generate: EventHandler<Params, LocalsAfter<Use, Locals>, Query, Events>,
): Responder<Params, Locals, Query>;
export function respondWithEvents(...args: unknown[]): Middleware {
  const { description, handler, parts } = readArguments('respondWithEvents', args, checkDescription);
  const run = afterList(parts, sendingEvents(handler as Generate, description));

  function respondWithEvents(req: Request, res: Response, next: NextFunction): void {
    run(req, res, next);
  }
  const { errors } = description as AnswerDescription;
  return withDescription(respondWithEvents, { parts, answer: description, errors, sendsEvents: true });
}
