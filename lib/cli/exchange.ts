import { once } from 'node:events';
import { createServer, request, type IncomingMessage } from 'node:http';
import { Duplex } from 'node:stream';
import type { Application, Request, Response } from 'express';
import { unknownCommand } from '../core/middlewares/unknown-command';
import { raise } from '../core/response/raise';
import { CLI_RUN, isAnswered, stateOf, type CliRun } from '../core/state/state';
import { ignore } from '../core/support/values';

/** One end of a connection that exists only in memory, with the members that apps expect of a socket. */
class MemorySocket extends Duplex {
  peer: MemorySocket = this;
  readonly remoteAddress = '127.0.0.1';
  /** Lets the peer write again, once this end has been read. */
  private release: (() => void) | undefined;

  override _read(): void {
    const { release } = this;
    this.release = undefined;
    release?.();
  }

  override _write(chunk: Buffer, _encoding: string, done: () => void): void {
    if (chunk.length === 0 || this.peer.push(chunk)) done();
    else this.peer.release = done;
  }

  override _final(done: () => void): void {
    this.peer.push(null);
    done();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    if (!this.writableFinished) this.peer.push(null);
    done(error);
  }

  setTimeout(): this {
    return this;
  }

  setNoDelay(): this {
    return this;
  }

  setKeepAlive(): this {
    return this;
  }

  address(): object {
    return {};
  }
}

function socketPair(): [Duplex, Duplex] {
  const [one, other] = [new MemorySocket(), new MemorySocket()];
  one.peer = other;
  other.peer = one;
  return [one, other];
}

interface CliRequest {
  readonly method: string;
  readonly mount: string;
  readonly url: string;
  readonly body: string | undefined;
}

export interface Answer {
  readonly response: IncomingMessage;
  readonly run: CliRun;
  /** False if the app has no route for this method, and so has done nothing. */
  readonly routed: boolean;
}

/** Options travel in the URL, and a command line may be far longer than Node's default of 16 KiB. */
const MAX_HEADER_SIZE = 64 * 1024 * 1024;

const answerUnrouted = unknownCommand();

/** Takes the place of Express's final handler, which would print HTML. */
function finish(error: unknown, req: Request, res: Response, mount: string, run: CliRun): void {
  const state = stateOf(res);
  state.scope.mount ??= mount;
  req.baseUrl = mount;
  req.url = req.url.slice(mount.length);
  if (!res.headersSent) {
    if (error) raise(error, res);
    else answerUnrouted(req, res, (refusal) => raise(refusal, res));
  } else if (error && !isAnswered(res)) {
    if (!run.outcome) raise(error, res);
    res.destroy();
  }
}

/** Sends one request to the app through Node's own HTTP code, so that every middleware works, but on no port. */
export async function exchange(app: Application, sent: CliRequest, run: CliRun): Promise<Answer> {
  const { method, mount, url, body } = sent;
  const [clientEnd, serverEnd] = socketPair();
  let received: Request | undefined;
  const server = createServer({ maxHeaderSize: MAX_HEADER_SIZE }, (req, res) => {
    received = req as Request;
    // An Express 4 app with no routes gives up before it has set these prototypes.
    const prototypes = app as { request?: object; response?: object };
    if (prototypes.request) Object.setPrototypeOf(req, prototypes.request);
    if (prototypes.response) Object.setPrototypeOf(res, prototypes.response);
    app(req as Request, res as Response, (error?: unknown) => {
      finish(error, req as Request, res as Response, mount, run);
    });
  });
  server.emit('connection', Object.assign(serverEnd, { [CLI_RUN]: run }));

  const outgoing = request({
    createConnection: () => clientEnd,
    method,
    path: mount + url,
    maxHeaderSize: MAX_HEADER_SIZE,
    headers: {
      Host: 'localhost',
      ...(body && { 'Content-Type': 'application/json', 'Content-Length': Buffer.byteLength(body) }),
    },
  });
  // With no port open, a handler that never answers would let the process end as if all were well.
  const abandon = (): void =>
    void outgoing.destroy(new Error('The app stopped without finishing its answer'));
  process.once('beforeExit', abandon);
  outgoing.once('close', () => process.off('beforeExit', abandon));
  // After the response has begun, a failure shows on the response.
  outgoing.on('error', ignore).end(body);
  const [response] = (await once(outgoing, 'response')) as [IncomingMessage];
  // A 404 that no route and none of our middlewares wrote is the app's own catch-all.
  const isCatchAll = response.statusCode === 404 && !run.outcome && !received?.route;
  return { response, run, routed: run.outcome !== 'unrouted' && !isCatchAll };
}
