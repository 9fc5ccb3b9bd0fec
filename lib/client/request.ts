import type { CallOptions, ClientOptions, Command } from './options.js';

function pathOf(command: Command): string {
  const segments = typeof command === 'string' ? command.split('/').filter(Boolean) : command;
  // fetch would resolve the dots, and so reach another route. It does that to their escapes too.
  if (segments.some((segment) => /^\.{0,2}$/.test(segment))) {
    throw new TypeError('call: a command may not have an empty segment, . or ..');
  }
  return segments.map((segment) => `/${encodeURIComponent(segment)}`).join('');
}

function queryOf(parameters: unknown): URLSearchParams {
  const query = new URLSearchParams();
  const entries =
    typeof parameters === 'object' && !Array.isArray(parameters)
      ? Object.entries(parameters ?? {})
      : undefined;
  for (const [name, value] of entries ?? [['the payload', {}]]) {
    if (value === undefined || value === null) continue;
    if (typeof value === 'object') throw new TypeError(`call: ${name} cannot go in a query; use POST`);
    query.set(name, String(value));
  }
  return query;
}

/** The arguments for `fetch`. The token never goes in the URL, which ends up in logs. */
export function buildRequest(
  { url, requestEnvelope = true, headers: common, authToken }: ClientOptions,
  command: Command,
  payload: unknown,
  { method = requestEnvelope || payload !== undefined ? 'POST' : 'GET', signal, requestId }: CallOptions,
): [string, RequestInit] {
  const hasBody = method.toUpperCase() !== 'GET';
  const enveloped = requestEnvelope && hasBody;
  const body = hasBody ? JSON.stringify(enveloped ? { requestId, authToken, payload } : payload) : undefined;
  const query = queryOf(hasBody ? null : (payload ?? null));

  const headers = new Headers(common);
  if (body) headers.set('Content-Type', 'application/json');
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
