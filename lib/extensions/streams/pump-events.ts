// Runs a generator of events into a stream, and ends both when either ends.

import type { NextFunction, Response } from 'express';
import { asError } from '../../core/express/next';
import { ignoreFailuresIn } from '../../core/json/ignore-failures';
import { raise } from '../../core/response/raise';
import { abortControllerOf } from '../../core/state/state';
import { andThen, isThenable, safeGet, typeName } from '../../core/support/values';
import type { EventStream, WireEvent } from './event-stream';
import { closeStream, isStream, readableOf, type Stream } from './sources';

type Events = AsyncIterator<unknown> | Iterator<unknown>;

/** What one request for events is made of. */
export interface EventRun {
  readonly res: Response;
  readonly next: NextFunction;
  readonly stream: EventStream;
  /** Calls the app's function. */
  readonly generate: () => unknown;
  /** Checks a value that was yielded. It throws or rejects for one that cannot be sent. */
  readonly toWire: (yielded: unknown) => WireEvent | PromiseLike<WireEvent>;
}

/** A stream's own iterator would close it only after its next event, which may never come. */
function iteratorOfStream(stream: Stream): Events {
  const source = readableOf(stream, { objectMode: true, highWaterMark: 1 });
  const iterator = source[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    return() {
      closeStream(source);
      return Promise.resolve({ done: true, value: undefined });
    },
  };
}

function iteratorOf(events: unknown): Events {
  if (isStream(events)) return iteratorOfStream(events);
  const iterate = safeGet(events, Symbol.asyncIterator) ?? safeGet(events, Symbol.iterator);
  if (typeof events === 'object' && typeof iterate === 'function') return iterate.call(events) as Events;
  throw new TypeError(
    `respondWithEvents: the handler returned ${typeName(events)}; write it as async function* (req, res), and yield the events`,
  );
}

/** Sends the events of one request. A failure, a disconnect or a deadline ends the generator and the stream at once. */
export function pumpEvents({ res, next, stream, generate, toWire }: EventRun): void {
  const abortController = abortControllerOf(res);
  const { signal } = abortController;
  let events: Events | undefined;
  let isOver = false;

  /** Runs the generator's `finally` blocks. If it is waiting for something now, that happens when it next yields. */
  function closeGenerator(): void {
    const closed = new Promise((resolve) => resolve(events?.return?.()));
    closed.catch((error: unknown) => raise(asError(error), res, { isSettled: true }));
  }

  function finish(): void {
    isOver = true;
    signal.removeEventListener('abort', onAbort);
    stream.release();
  }

  function stop(reason?: unknown): void {
    finish();
    abortController.abort(reason);
    closeGenerator();
  }

  function fail(error: unknown): void {
    const isOrdinaryResponse = !stream.isOpen && !stream.isReplaced;
    if (isOrdinaryResponse) next(error);
    else raise(error, res, { isSettled: true });
    stop(error);
  }

  /** After an abort, whatever the generator was waiting for fails in a way of its own, which says nothing new. */
  function failUnlessOver(error: unknown): void {
    if (!isOver) fail(asError(error));
  }

  /** A deadline sends its own error response while it still can, and otherwise only aborts the signal. */
  function onAbort(): void {
    const isCutByDeadline = stream.isOpen && !res.closed;
    if (isCutByDeadline) fail(signal.reason);
    else stop();
  }

  /** Whether to go on after a wait. */
  function isWanted(): boolean {
    if (!isOver && (stream.isReplaced || stream.hasEnded)) stop();
    return !isOver;
  }

  /** Gives a promise if the next event has to wait, for an async schema or for the client. */
  function send(yielded: unknown): unknown {
    if (yielded === undefined) return void stream.open();
    return andThen(toWire(yielded), (event) => (isWanted() ? stream.send(event) : undefined));
  }

  function end(): void {
    stream.end();
    finish();
  }

  async function sendEach(iterator: Events): Promise<void> {
    while (isWanted()) {
      const step = await iterator.next();
      if (!isWanted()) {
        ignoreFailuresIn(step.value);
      } else if (step.done) {
        end();
      } else {
        const sent = send(step.value);
        if (isThenable(sent)) await sent;
      }
    }
  }

  async function run(): Promise<void> {
    events = iteratorOf(await generate());
    if (isOver) closeGenerator();
    else await sendEach(events);
  }

  if (signal.aborted) return stream.release();
  signal.addEventListener('abort', onAbort);
  stream.onFailure = failUnlessOver;
  run().catch(failUnlessOver);
}
