import { ClientError } from './client-error.js';
import { createIsError, type KnownName, type NamedError } from './error-names.js';
import { readEvents, type ServerEvent } from './events.js';
import {
  checkClientOptions,
  type CallOptions,
  type ClientOptions,
  type Command,
  type CreateClientOptions,
  type TokenSource,
} from './options.js';
import { readProgress, type ProgressLine } from './progress.js';
import { prepareRequest } from './request.js';
import { badResponse, readPayload } from './response.js';

export interface Client {
  /** Sent with every call. Set it after a login. */
  authToken: string | undefined;
  /** Resolves to the payload, or rejects with a `ClientError`. An abort rejects with the signal's reason. */
  readonly call: <Payload = unknown>(
    command: Command,
    payload?: unknown,
    options?: CallOptions,
  ) => Promise<Payload>;
  /** Calls a command that uses `streamProgress`, and yields its lines. Throws unless the event succeeds. */
  readonly progress: (
    command: Command,
    payload?: unknown,
    options?: CallOptions,
  ) => AsyncGenerator<ProgressLine, void>;
}

/**
 * What `createClient<Errors>` gives. `Errors` is the type of the API's catalogues, such as `typeof shop`, or else `object`.
 * These functions are not in `Client`, so that a program's own implementation of that stays complete.
 */
export interface TypedClient<Errors = object> extends Client {
  /**
   * Calls a command that uses `respondWithEvents`, and yields its events. Throws a `ClientError` unless the stream ends
   * normally. `Events` has the type of the data for each name, such as `{ progress: number }`.
   */
  readonly events: <Events = Record<string, unknown>>(
    command: Command,
    payload?: unknown,
    options?: CallOptions,
  ) => AsyncGenerator<ServerEvent<Events>, void>;
  /** Whether this is the error of that name, which types its `details`. It needs `problemFormat({ code: 'name' })`. */
  readonly isError: <Name extends (keyof Errors & string) | KnownName>(
    error: unknown,
    name: Name,
  ) => error is NamedError<Errors, Name>;
}

const LONGEST_PAUSE = 60_000;
const EVENT_STREAM = 'text/event-stream';

/** Resolves after that time, or as soon as the signal aborts. */
function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    signal?.addEventListener('abort', end);
  });
}

/** Repeats an attempt while its error is temporary. A server that asks for a longer pause gets no retry. */
async function withRetries<T>(
  attempt: () => Promise<T>,
  { retries = 0, retryDelay = 250 }: CreateClientOptions,
  signal: AbortSignal | undefined,
): Promise<T> {
  for (let tries = 0; ; tries += 1) {
    signal?.throwIfAborted();
    try {
      return await attempt();
    } catch (error) {
      signal?.throwIfAborted();
      const isTemporary = error instanceof ClientError && error.temporary;
      if (!isTemporary || tries >= retries) throw error;
      const retryAfter = error.retryAfter ?? 0;
      if (retryAfter > LONGEST_PAUSE) throw error;
      const backoff = Math.min(retryDelay * 2 ** tries, LONGEST_PAUSE) * (0.5 + Math.random() / 2);
      await pause(retryAfter + backoff, signal);
    }
  }
}

/** Asks the app's function for a token. An abort ends the wait. */
async function askForToken(
  source: TokenSource,
  signal: AbortSignal | undefined,
): Promise<string | undefined> {
  const token = await new Promise((resolve, reject) => {
    const asked = Promise.resolve(source()).then(resolve, reject);
    signal?.addEventListener('abort', reject);
    void asked.then(() => signal?.removeEventListener('abort', reject));
  });
  if (typeof (token ?? '') !== 'string') throw new TypeError('call: authToken must give a string');
  return (token ?? undefined) as string | undefined;
}

function throwNetworkError(cause: unknown): never {
  throw new ClientError({ code: 'NetworkError', text: `The request failed: ${String(cause)}` }, { cause });
}

/**
 * A client for an API in any of the four formats, for browsers and Node. With a type argument, its type has `isError`
 * and `events` too. That is the type of the API's catalogues of errors, or `object` if it has none.
 *
 * @example
 * const names = await createClient({ url: '/json' }).call<string[]>('wiki/list');
 */
export function createClient<Errors = unknown>(
  options: CreateClientOptions,
): unknown extends Errors ? Client : TypedClient<Errors>;
// `Parameters` and `ReturnType` read the last signature, and give the types that a program can implement by itself.
export function createClient(options: ClientOptions): Client;
export function createClient<Errors>(options: CreateClientOptions): TypedClient<Errors> {
  checkClientOptions(options);
  const { onWarning = console.warn, authToken: tokenOption } = options;
  const isTokenSource = typeof tokenOption === 'function';

  function send<T>(
    command: Command,
    payload: unknown,
    callOptions: CallOptions,
    read: (response: Response) => Promise<T>,
    accept?: string,
  ): Promise<T> {
    const { signal, onResponse } = callOptions;
    const { authToken } = client;
    const requestWith = prepareRequest(options, command, payload, callOptions, accept);

    async function attempt(): Promise<T> {
      const token = isTokenSource && !authToken ? await askForToken(tokenOption, signal) : authToken;
      const response = await (options.fetch ?? fetch)(...requestWith(token)).then(
        undefined,
        throwNetworkError,
      );
      await onResponse?.({ status: response.status, headers: response.headers });
      return read(response);
    }
    return withRetries(attempt, options, signal);
  }

  async function payloadOf(response: Response): Promise<unknown> {
    return readPayload(response, await response.text().catch(throwNetworkError), onWarning);
  }

  /** Makes the function that lets a stream of that type through, and throws for any other response. */
  function expectStream(type: string, description: string): (response: Response) => Promise<Response> {
    return async (response) => {
      if (response.ok && response.headers.get('Content-Type')?.includes(type)) return response;
      throw badResponse(response, description, await payloadOf(response));
    };
  }
  const progressStreamOf = expectStream('ndjson', 'a progress stream');
  const eventStreamOf = expectStream(EVENT_STREAM, 'an event stream');

  const client: TypedClient<Errors> = {
    authToken: isTokenSource ? undefined : tokenOption,
    isError: createIsError() as TypedClient<Errors>['isError'],
    call: async (command, payload, callOptions = {}) =>
      (await send(command, payload, callOptions, payloadOf)) as never,
    async *progress(command, payload, callOptions = {}) {
      yield* readProgress(await send(command, payload, callOptions, progressStreamOf), callOptions.signal);
    },
    async *events(command, payload, callOptions = {}) {
      const response = await send(command, payload, callOptions, eventStreamOf, EVENT_STREAM);
      yield* readEvents(response, callOptions.signal) as AsyncGenerator<never, void>;
    },
  };
  return client;
}
