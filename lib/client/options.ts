export interface ClientOptions {
  /** Where the API is mounted, such as `https://wiki.example/json` or, in a page, `/json`. */
  url: string | URL;
  /** The first value of `client.authToken`. */
  authToken?: string;
  /** As on the server: false sends the payload as the whole body. Default: true. */
  requestEnvelope?: boolean;
  /** Sent with every call. */
  headers?: Readonly<Record<string, string>>;
  /** How often to repeat a call whose error the server calls temporary. Default: 0. */
  retries?: number;
  /** The first pause before a retry, in milliseconds. It doubles each time, and is jittered. Default: 250. */
  retryDelay?: number;
  /** Gets each warning of each response. Default: `console.warn`. */
  onWarning?: (warning: { code: number; text: string }) => void;
  /** Default: the global one. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
}

/** Gives the token for one attempt of a call, or nothing for a guest. */
export type TokenSource = () => string | null | undefined | PromiseLike<string | null | undefined>;

/** What `createClient` takes. It is wider than `ClientOptions`, whose `authToken` a program may read as a string. */
export interface CreateClientOptions extends Omit<ClientOptions, 'authToken'> {
  /** The first value of `client.authToken`, or a function that is asked before each attempt while that is not set. */
  authToken?: string | TokenSource;
}

export interface CallOptions {
  /** With GET or HEAD the payload goes in the query. Default: POST, or GET with no envelope and no payload. */
  method?: string;
  /** Stops the call, a pause before a retry, or a stream. */
  signal?: AbortSignal;
  /** Sent in the envelope, or as `X-Request-Id` without one. */
  requestId?: unknown;
  /** Sent with this call. Each replaces a header of the same name that the client would send. */
  headers?: RequestInit['headers'];
  /** Goes in the query, with any method. Each parameter replaces one of the same name in the payload of a GET. */
  query?: object;
  /** Gets the status and the headers of each response, also of an error and of one that is retried. */
  onResponse?: (response: { status: number; headers: Headers }) => unknown;
}

/** A path such as `'wiki/get'`, or its segments, which may then hold slashes. It is encoded for you. */
export type Command = string | readonly string[];

const OPTION_TYPES: Readonly<Record<string, string | undefined>> = {
  url: 'string',
  authToken: 'string or function',
  requestEnvelope: 'boolean',
  headers: 'object',
  retries: 'number',
  retryDelay: 'number',
  onWarning: 'function',
  fetch: 'function',
} satisfies Record<keyof ClientOptions, string>;

function rejectOption(problem: string): never {
  throw new TypeError(`createClient: ${problem}`);
}

export function checkClientOptions(options: Partial<CreateClientOptions> | undefined): void {
  if (!options?.url || /[?#]/.test(String(options.url)))
    rejectOption("give a url without a query, such as { url: '/json' }");
  // The url has been checked, and may be a URL object, so a string stands in for it here.
  for (const [key, value] of Object.entries<unknown>({ ...options, url: '' })) {
    const type =
      OPTION_TYPES[key] ??
      rejectOption(`unknown option "${key}"; use ${Object.keys(OPTION_TYPES).join(', ')}`);
    if (value !== undefined && !type.includes(typeof value))
      rejectOption(`${key} must be of type ${type}, got ${typeof value}`);
    if (typeof value === 'number' && !(value >= 0)) rejectOption(`${key} must be 0 or more, got ${value}`);
  }
}
