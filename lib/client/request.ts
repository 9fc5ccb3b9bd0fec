import type { CallOptions, ClientOptions, Command } from './options.js';

function pathOf(command: Command): string {
  const segments = typeof command === 'string' ? command.split('/').filter(Boolean) : command;
  // fetch would resolve the dots, and so reach another route. It does that to their escapes too.
  if (segments.some((segment) => /^\.{0,2}$/.test(segment))) {
    throw new TypeError('call: a command may not have an empty segment, . or ..');
  }
  // Express matches a route before it decodes, so what a path may hold as it is, such as @, is not escaped.
  return segments.map((segment) => `/${encodeURI(segment).replace(/[/?#]/g, encodeURIComponent)}`).join('');
}

/** Whether `fetch` sends this as it is. JSON would make `{}` of it. */
function isRaw(value: unknown): value is BodyInit {
  return (
    ArrayBuffer.isView(value) ||
    /FormData|Blob|File|URLSearchParams|ArrayBuffer/.test(Object.prototype.toString.call(value))
  );
}

/** Throws for what JSON would send as `{}`, or as its own machinery. */
function refuseRaw(name: string, value: unknown): unknown {
  const subject = `call: ${name || 'the payload'}`;
  if (isRaw(value))
    throw new TypeError(`${subject} holds a file or a form; send that by itself, as the payload of a POST`);
  const type = Object.prototype.toString.call(value).slice(8, -1);
  if (
    /Map|Set|Promise|Generator|Iterator|Stream|Headers/.test(type) ||
    typeof (value as { pipe?: unknown } | null)?.pipe === 'function'
  )
    throw new TypeError(
      `${subject} is a ${type === 'Object' ? 'stream' : type}; turn it into plain data, or a Blob, first`,
    );
  return value;
}

/** Whether a value is a date that names no time: JavaScript's own, or one of Day.js, Luxon or Moment. */
function isInvalidDate(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  const isDate = 'getTime' in value || 'isValid' in value;
  return isDate && (value as { toJSON?: () => unknown }).toJSON?.() === null;
}

/** Writes a value as the server reads it: `a=1&a=2` for a list, and `a[b]=1` for an object. */
function append(query: URLSearchParams, name: string, given: unknown): void {
  if (isInvalidDate(given)) {
    throw new TypeError(`call: ${name} is an invalid date; give a valid one, or leave it out`);
  }
  const value = refuseRaw(name, (given as Partial<Date> | null | undefined)?.toJSON?.() ?? given);
  if (value === undefined || value === null) return;
  if (typeof value !== 'object') return query.append(name, (value as number).toString());
  const isList = Array.isArray(value);
  if (isList && (value.length === 0 || value.some((item) => item === undefined || item === null))) {
    throw new TypeError(
      `call: ${name} cannot go in a query, which has no empty list or null item; leave it out, or use POST`,
    );
  }
  const repeats = isList && value.every((item) => typeof item !== 'object');
  for (const [key, item] of Object.entries(value)) append(query, repeats ? name : `${name}[${key}]`, item);
}

function queryOf(parameters: unknown): URLSearchParams {
  if (parameters instanceof URLSearchParams) return new URLSearchParams(parameters);
  if (typeof refuseRaw('the payload', parameters) !== 'object' || Array.isArray(parameters)) {
    throw new TypeError('call: the payload cannot go in a query; use POST');
  }
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters ?? {})) append(query, name, value);
  return query;
}

/** The arguments for `fetch`. The token never goes in the URL, which ends up in logs. */
export function buildRequest(
  { url, requestEnvelope = true, headers: common, authToken }: ClientOptions,
  command: Command,
  payload: unknown,
  { method = requestEnvelope || payload !== undefined ? 'POST' : 'GET', signal, requestId }: CallOptions,
): [string, RequestInit] {
  const hasBody = !/^(?:GET|HEAD)$/i.test(method);
  const raw = hasBody && isRaw(payload) ? payload : undefined;
  const enveloped = requestEnvelope && hasBody && !raw;
  const body =
    raw ??
    (hasBody
      ? JSON.stringify(enveloped ? { requestId, authToken, payload } : payload, refuseRaw)
      : undefined);
  const query = queryOf(hasBody ? null : (payload ?? null));

  const headers = new Headers(common);
  // fetch gives a form its own type, with the boundary.
  if (raw instanceof FormData || raw instanceof URLSearchParams) headers.delete('Content-Type');
  if (body && !raw) headers.set('Content-Type', 'application/json');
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
