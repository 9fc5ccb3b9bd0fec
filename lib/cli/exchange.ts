import { once } from 'node:events';
import { createServer, request, type ClientRequest, type IncomingMessage } from 'node:http';
import type { Duplex } from 'node:stream';
import type { Application, Request, Response } from 'express';
import { unknownCommand } from '../core/middlewares/unknown-command';
import { raise } from '../core/response/raise';
import { CLI_RUN, isAnswered, stateOf, type CliRun } from '../core/state/state';
import { ignore } from '../core/support/values';
import { connectInMemory } from './memory-socket';

interface CliRequest {
  readonly method: string;
  readonly mount: string;
  readonly url: string;
  readonly body: string | undefined;
}

export interface CliResult {
  readonly response: IncomingMessage;
  readonly run: CliRun;
  /** False if the app has no route for this method, and so has done nothing. */
  readonly routed: boolean;
}

/** Options travel in the URL, and a command line may be far longer than Node's default of 16 KiB. */
const MAX_HEADER_SIZE = 64 * 1024 * 1024;

const rejectUnknownCommand = unknownCommand();

/** Takes the place of Express's final handler, which would print HTML. */
function finish(error: unknown, req: Request, res: Response, mount: string, run: CliRun): void {
  const state = stateOf(res);
  state.scope.mount ??= mount;
  req.baseUrl = mount;
  req.url = req.url.slice(mount.length);

  if (!res.headersSent) {
    if (error) raise(error, res);
    else rejectUnknownCommand(req, res, (rejection) => raise(rejection, res));
    return;
  }
  // The response has begun and cannot be completeDefinition, so it is cut off.
  if (error && !isAnswered(res)) {
    if (!run.outcome) raise(error, res);
    res.destroy();
  }
}

function handle(app: Application, req: Request, res: Response, mount: string, run: CliRun): void {
  // An Express 4 app with no routes gives up before it has set these prototypes.
  const prototypes = app as { request?: object; response?: object };
  if (prototypes.request) Object.setPrototypeOf(req, prototypes.request);
  if (prototypes.response) Object.setPrototypeOf(res, prototypes.response);
  app(req, res, (error?: unknown) => {
    finish(error, req, res, mount, run);
  });
}

/** With no port open, a handler that never responds would let the process end as if all were well. */
function failIfProcessEnds(outgoing: ClientRequest): void {
  function abandon(): void {
    outgoing.destroy(new Error('The app stopped without finishing its answer'));
  }
  process.once('beforeExit', abandon);
  outgoing.once('close', () => process.off('beforeExit', abandon));
}

async function send({ method, mount, url, body }: CliRequest, socket: Duplex): Promise<IncomingMessage> {
  const outgoing = request({
    createConnection: () => socket,
    method,
    path: mount + url,
    maxHeaderSize: MAX_HEADER_SIZE,
    headers: {
      Host: 'localhost',
      ...(body && { 'Content-Type': 'application/json', 'Content-Length': Buffer.byteLength(body) }),
    },
  });
  failIfProcessEnds(outgoing);
  // Once the response has begun, its own stream reports a failure too.
  outgoing.on('error', ignore).end(body);
  const [response] = (await once(outgoing, 'response')) as [IncomingMessage];
  return response;
}

/** Sends one request to the app through Node's own HTTP code, so that every middleware works, but on no port. */
export async function exchange(app: Application, cliRequest: CliRequest, run: CliRun): Promise<CliResult> {
  const { clientEnd, serverEnd } = connectInMemory();
  let received: Request | undefined;
  const server = createServer({ maxHeaderSize: MAX_HEADER_SIZE }, (req, res) => {
    received = req as Request;
    handle(app, received, res as Response, cliRequest.mount, run);
  });
  server.emit('connection', Object.assign(serverEnd, { [CLI_RUN]: run }));

  const response = await send(cliRequest, clientEnd);
  // A 404 that no route and none of our middlewares wrote comes from the app's own catch-all.
  const hasKnownWriter = Boolean(run.outcome) || Boolean(received?.route);
  const isCatchAll = response.statusCode === 404 && !hasKnownWriter;
  return { response, run, routed: run.outcome !== 'unrouted' && !isCatchAll };
}
