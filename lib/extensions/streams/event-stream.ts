// The wire of `respondWithEvents`: server-sent events over HTTP, and lines of JSON on the command line.

import type { Response } from 'express';
import { stateOf } from '../../core/state/state';
import { ignore } from '../../core/support/values';
import { liveWriterFor, setLiveHeaders, type Write } from './writer';

/** An event that is ready to be written. None of its strings has a line break. */
export interface WireEvent {
  readonly name: string;
  readonly json: string;
  readonly id?: string;
}

interface Wire {
  readonly type: string;
  readonly frame: (event: WireEvent) => string;
  /** What tells a normal end from a cut. */
  readonly end: string;
}

const SERVER_SENT_EVENTS: Wire = {
  type: 'text/event-stream',
  frame: ({ name, json, id }) => `event: ${name}\n${id === undefined ? '' : `id: ${id}\n`}data: ${json}\n\n`,
  // A browser does not dispatch an event that has no data.
  end: 'event: end\ndata: {}\n\n',
};

const LINES: Wire = {
  type: 'application/x-ndjson',
  frame: ({ name, json, id }) =>
    `{"event":${JSON.stringify(name)},"data":${json}${id === undefined ? '' : `,"id":${JSON.stringify(id)}`}}\n`,
  // The exit status tells.
  end: '',
};

const HEARTBEAT = ':\n\n';

/** Node sends nothing before the next tick anyway. Joining the events until then speeds up the benchmark of events. */
const BATCH_LENGTH = 16 * 1024;

/** A response of events. Its headers wait until there is something to send, so that an early error has its own status. */
export class EventStream {
  private readonly wire: Wire;
  private readonly heartbeat: NodeJS.Timeout | undefined;
  private write: Write | undefined;
  /** The events of this tick that have not been written yet. */
  private batch = '';
  /** Resolves when a client that has fallen behind can take more. */
  private room: Promise<void> | undefined;

  private isEndCalled = false;

  /** Hears of a write that has failed on a timer or a later tick, where a throw would end the process. */
  onFailure: (error: unknown) => void = ignore;

  private readonly writeBatchLater = this.guarded(() => {
    this.writeBatch();
  });

  /** `beforeOpening` is the last chance to set a status or a header. */
  constructor(
    private readonly res: Response,
    heartbeatMs: number,
    private readonly beforeOpening: () => void,
  ) {
    const { cli } = stateOf(res);
    if (cli) cli.sendsEvents = true;
    this.wire = cli ? LINES : SERVER_SENT_EVENTS;
    const beat = this.guarded(() => {
      this.beat();
    });
    this.heartbeat = cli ? undefined : setInterval(beat, heartbeatMs);
  }

  get isOpen(): boolean {
    return this.write !== undefined;
  }

  /** Whether the request has got another response before this one was opened: the handler's own, or a timeout. */
  get isReplaced(): boolean {
    return !this.isOpen && (this.res.headersSent || stateOf(this.res).ending.timeout !== undefined);
  }

  /** `writableEnded` alone comes too late under middleware that puts the end off, as express-session does. */
  get hasEnded(): boolean {
    return this.isEndCalled || this.res.writableEnded;
  }

  /** Sends the headers, unless they have been sent. From then on the error writer ends the stream with an event. */
  open(): Write {
    if (this.write) return this.write;
    const { res } = this;
    this.beforeOpening();
    setLiveHeaders(res, this.wire.type);
    res.flushHeaders();
    this.write = liveWriterFor(res);
    stateOf(res).ending.sendErrorEvent = (json) => this.endWith(this.wire.frame({ name: 'error', json }));
    this.writeBatchBeforeEnd();
    return this.write;
  }

  /** Gives a promise if the next event has to wait for the client. */
  send(event: WireEvent): Promise<void> | undefined {
    this.open();
    if (this.batch === '') process.nextTick(this.writeBatchLater);
    this.batch += this.wire.frame(event);
    if (this.batch.length >= BATCH_LENGTH) this.writeBatch();
    const { room } = this;
    this.room = undefined;
    return room;
  }

  end(): void {
    this.open();
    this.endWith(this.wire.end);
  }

  /** Stops the heartbeat. Call this however the stream ends. */
  release(): void {
    clearInterval(this.heartbeat);
    stateOf(this.res).ending.sendErrorEvent = undefined;
  }

  private guarded(write: () => void): () => void {
    return () => {
      try {
        write();
      } catch (error) {
        this.onFailure(error);
      }
    };
  }

  /** Whoever ends the response, the app included, the events that were yielded before go out first. */
  private writeBatchBeforeEnd(): void {
    const end = this.res.end.bind(this.res) as (...args: unknown[]) => Response;
    this.res.end = (...args: unknown[]): Response => {
      this.writeBatch();
      this.isEndCalled = true;
      return end(...args);
    };
  }

  private writeBatch(): void {
    if (this.batch === '' || this.hasEnded) return;
    this.heartbeat?.refresh();
    const { batch } = this;
    this.batch = '';
    this.room = this.open()(batch);
  }

  private endWith(lastText: string): void {
    this.release();
    stateOf(this.res).ending.written = true;
    this.res.end(lastText);
  }

  private beat(): void {
    // A client that does not read needs no sign of life, and beats would pile up for it.
    const isWanted = !this.isReplaced && !this.hasEnded && !this.res.writableNeedDrain;
    if (isWanted) void this.open()(HEARTBEAT);
  }
}
