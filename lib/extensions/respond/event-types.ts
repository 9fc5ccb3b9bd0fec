import type { Request, Response } from 'express';
import type { AnyLocals, UseList } from '../compose/types';
import type { InputOf, Schema } from '../schemas/adapter';
import type { Fitting, RespondDescription } from './types';

/** A schema for the data of each event, by the event's name. */
export type EventSchemas = Readonly<Record<string, Schema>>;

/** What `respondWithEvents` takes: the description of `respond`, with `events` in place of `returns`. */
export interface EventsDescription<Events extends EventSchemas, Use extends UseList> extends Omit<
  RespondDescription<Schema, Use>,
  'returns' | 'asJson'
> {
  /** Types each `yield`, and checks its data. The schema's output is what is sent. Default: any name and any data. */
  events?: Events;
  /** After how many milliseconds of silence a comment is sent, so that no proxy closes the connection. Default: 15000. */
  heartbeat?: number;
}

/** One of the events that the schemas allow. */
type EventOf<Events extends EventSchemas> = {
  [Name in keyof Events]: {
    readonly event: Name;
    readonly data: Fitting<InputOf<Events[Name]>>;
    /** What a browser sends back in `Last-Event-ID` when it reconnects. */
    readonly id?: string | number;
  };
}[keyof Events];

/** A bare `yield` gives undefined, which opens the stream without an event. */
type Yielding<Event> =
  // The others cover this one, but naming it makes the compiler's message for a wrong event short.
  | AsyncGenerator<Event | undefined, unknown, undefined>
  | AsyncIterable<Event | undefined>
  | Iterable<Event | undefined>;

/* eslint-disable @typescript-eslint/no-explicit-any -- Express's own defaults */

export type EventHandler<Params, Locals extends AnyLocals, Query, Events extends EventSchemas> = (
  req: Request<Params, any, any, Query, any>,
  res: Response<any, Locals & { signal: AbortSignal }>,
) => Yielding<EventOf<Events>> | PromiseLike<Yielding<EventOf<Events>>>;
