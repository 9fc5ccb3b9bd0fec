import type { CallOptions, ClientOptions, Command } from './options.js';
import { queryOf } from './query.js';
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

/** The arguments for `fetch`. The token never goes in the URL, which ends up in logs. */
export function buildRequest(
  { url, requestEnvelope = true, headers: commonHeaders, authToken }: ClientOptions,
  command: Command,
  payload: unknown,
  { method = requestEnvelope || payload !== undefined ? 'POST' : 'GET', signal, requestId }: CallOptions,
): [string, RequestInit] {
  const hasBody = !/^(?:GET|HEAD)$/i.test(method);
  const rawBody = hasBody && isRaw(payload) ? payload : undefined;
  const sendsJson = hasBody && !rawBody;
  const enveloped = requestEnvelope && sendsJson;
  const body = sendsJson
    ? JSON.stringify(enveloped ? { requestId, authToken, payload } : payload, requirePlainData)
    : rawBody;
  const query = queryOf(hasBody ? {} : (payload ?? {}));

  const headers = new Headers(commonHeaders);
  // fetch gives a form its own type, with the boundary.
  if (rawBody instanceof FormData || rawBody instanceof URLSearchParams) headers.delete('Content-Type');
  if (body && !rawBody) headers.set('Content-Type', 'application/json');
  if (authToken && !enveloped) headers.set('Authorization', `Bearer ${authToken}`);
  if (requestId !== undefined && !enveloped) {
    const id = typeof requestId === 'string' ? requestId : JSON.stringify(requestId);
    if (requestEnvelope) query.set('requestId', id);
    else headers.set('X-Request-Id', id);
  }
  const search = query.toString();
  return [
    String(url).replace(/\/$/, '') + pathOf(command) + (search && `?${search}`),
    { method: method.toUpperCase(), headers, body, signal },
  ];
}
