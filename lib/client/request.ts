import type { CallOptions, Command, CreateClientOptions } from './options.js';
import { mergedQuery } from './query.js';
import { isRaw, requirePlainData } from './raw-body.js';

function pathOf(command: Command): string {
  const segments = typeof command === 'string' ? command.split('/').filter(Boolean) : command;
  // fetch would resolve the dots, and so reach another route. It does that to their escapes too.
  if (segments.some((segment) => /^\.{0,2}$/.test(segment))) {
    throw new TypeError('call: a command may not have an empty segment, . or ..');
  }
  // Express matches a route before it decodes, so what a path may hold as it is, such as @, is not escaped.
  return segments.map((segment) => `/${encodeURI(segment).replace(/[/?#]/g, encodeURIComponent)}`).join('');
}

function toJson(value: unknown): string | undefined {
  return JSON.stringify(value, requirePlainData);
}

/** Joins the JSON of objects into that of one object with all their properties. */
function joinObjects(...objects: (string | undefined)[]): string {
  const properties = objects.map((json) => json?.slice(1, -1));
  return `{${properties.filter(Boolean).join()}}`;
}

/**
 * Reads a call's arguments now, since the caller may change them later, and returns a function that gives the
 * arguments for `fetch` with one attempt's token. The token never goes in the URL, which ends up in logs.
 */
export function prepareRequest(
  { url, requestEnvelope = true, headers: commonHeaders }: CreateClientOptions,
  command: Command,
  payload: unknown,
  callOptions: CallOptions,
  accept: string | undefined,
): (authToken: string | undefined) => [string, RequestInit] {
  const {
    method = requestEnvelope || payload !== undefined ? 'POST' : 'GET',
    signal,
    requestId,
  } = callOptions;
  const hasBody = !/^(?:GET|HEAD)$/i.test(method);
  const rawBody = hasBody && isRaw(payload) ? payload : undefined;
  const sendsJson = hasBody && !rawBody;
  const enveloped = requestEnvelope && sendsJson;
  const json = sendsJson ? toJson(enveloped ? { payload } : payload) : undefined;
  const query = mergedQuery(hasBody ? {} : (payload ?? {}), callOptions.query ?? {});

  const ownHeaders = new Headers(callOptions.headers);
  const baseHeaders = new Headers(commonHeaders);
  // fetch gives a form its own type, with the boundary.
  if (rawBody instanceof FormData || rawBody instanceof URLSearchParams) baseHeaders.delete('Content-Type');
  if (accept) baseHeaders.set('Accept', accept);
  if (json) baseHeaders.set('Content-Type', 'application/json');
  if (requestId !== undefined && !enveloped) {
    const id = typeof requestId === 'string' ? requestId : JSON.stringify(requestId);
    if (requestEnvelope) query.set('requestId', id);
    else baseHeaders.set('X-Request-Id', id);
  }
  const search = query.toString();
  const target = String(url).replace(/\/$/, '') + pathOf(command) + (search && `?${search}`);

  return (authToken) => {
    const headers = new Headers(baseHeaders);
    if (authToken && !enveloped) headers.set('Authorization', `Bearer ${authToken}`);
    ownHeaders.forEach((value, name) => headers.set(name, value));
    const body = enveloped ? joinObjects(toJson({ requestId, authToken }), json) : (json ?? rawBody);
    return [target, { method: method.toUpperCase(), headers, body, signal }];
  };
}
