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

export interface CallOptions {
  /** With GET or HEAD the payload goes in the query. Default: POST, or GET with no envelope and no payload. */
  method?: string;
  /** Stops the call, a pause before a retry, or a progress stream. */
  signal?: AbortSignal;
  /** Sent in the envelope, or as `X-Request-Id` without one. */
  requestId?: unknown;
}

/** A path such as `'wiki/get'`, or its segments, which may then hold slashes. It is encoded for you. */
export type Command = string | readonly string[];

const OPTION_TYPES: Readonly<Record<string, string | undefined>> = {
  url: 'string',
  authToken: 'string',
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

export function checkClientOptions(options: Partial<ClientOptions> | undefined): void {
  if (!options?.url || /[?#]/.test(String(options.url)))
    rejectOption("give a url without a query, such as { url: '/json' }");
  // The url has been checked, and may be a URL object, so a string stands in for it here.
  for (const [key, value] of Object.entries<unknown>({ ...options, url: '' })) {
    const type =
      OPTION_TYPES[key] ??
      rejectOption(`unknown option "${key}"; use ${Object.keys(OPTION_TYPES).join(', ')}`);
    if (value !== undefined && typeof value !== type)
      rejectOption(`${key} must be of type ${type}, got ${typeof value}`);
    if (typeof value === 'number' && !(value >= 0)) rejectOption(`${key} must be 0 or more, got ${value}`);
  }
}
