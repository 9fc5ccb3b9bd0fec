import { ClientError, type Facts } from './client-error.js';
import {
  fossilError,
  isObject,
  nethServerError,
  problemError,
  serviceError,
  type Body,
} from './error-formats.js';
import { errorsWithoutName } from './error-names.js';
import type { ClientOptions } from './options.js';

/** Undefined for a string that is not JSON. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

function retryAfterOf({ headers }: Response): number | undefined {
  const header = headers.get('Retry-After') ?? '';
  const wait = /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header) - Date.now();
  return Number.isNaN(wait) ? undefined : Math.max(wait, 0);
}

export function badResponse({ status, headers }: Response, expected: string, details?: unknown): ClientError {
  const text = `Expected ${expected}, but got status ${status} with ${headers.get('Content-Type') ?? 'no type'}`;
  return new ClientError({ code: 'BadResponse', text, status, details });
}

function hasProblemShape(body: Body): body is Body & { status: number } {
  return typeof body.status === 'number' && typeof body.title === 'string';
}

/** The server labels its JSON as plain text for a request that does not accept JSON, such as one for events. */
function isProblem(body: Body, headers: Headers): boolean {
  const type = headers.get('Content-Type') ?? '';
  return (
    type.startsWith('application/problem+json') || (type.startsWith('text/plain') && hasProblemShape(body))
  );
}

/** The error in a body that is no envelope, if it is one. */
function bareError(body: Body, { ok, headers }: Response): Facts | undefined {
  // With `httpStatus: 'always-200'`, it is this header that sets an error apart from a payload of its shape.
  if (ok && !headers.get('Cache-Control')?.includes('no-store')) return undefined;
  if (isProblem(body, headers)) return problemError(body);
  return serviceError(body) ?? nethServerError(body);
}

/** The marker's key can be renamed, so an envelope is known by its other properties. */
function looksLikeEnvelope({ timestamp, procTimeMs, command, resultCode }: Body): boolean {
  return (
    typeof timestamp === 'number' &&
    typeof procTimeMs === 'number' &&
    typeof (command ?? resultCode) === 'string'
  );
}

/** Adds what all formats have in common to the facts that one of them has read. Only RFC 9457 sends an error's name. */
function serverError(facts: Facts, body: Body, response: Response, isRfc9457: boolean): ClientError {
  const error = new ClientError({
    requestId: 'requestId' in body ? body.requestId : (response.headers.get('X-Request-Id') ?? undefined),
    temporary: body.temporary === true,
    retryAfter: retryAfterOf(response),
    status: response.status,
    ...facts,
  });
  if (!isRfc9457 || typeof body.code !== 'string') errorsWithoutName.add(error);
  return error;
}

/** The error in the data of an `error` event. An event has no type of its own, so its shape tells the format. */
export function errorOfEvent(response: Response, data: unknown): ClientError {
  const body = isObject(data) ? data : {};
  if (hasProblemShape(body))
    return serverError({ ...problemError(body), status: body.status }, body, response, true);
  const facts = fossilError(body) ?? serviceError(body) ?? nethServerError(body);
  return facts ? serverError(facts, body, response, false) : badResponse(response, "the API's error", data);
}

/** The payload of a response in any of the four formats. Throws the error that it holds instead. */
export function readPayload(
  response: Response,
  text: string,
  onWarning: NonNullable<ClientOptions['onWarning']>,
): unknown {
  const { ok, headers } = response;
  const value = parseJson(text);
  const body = isObject(value) ? value : {};
  const isEnvelope = looksLikeEnvelope(body) && !headers.has('X-Envelope-Bare');

  const warnings = isEnvelope ? body.warnings : parseJson(headers.get('X-Envelope-Warnings') ?? '');
  if (Array.isArray(warnings))
    for (const warning of warnings) onWarning(warning as Parameters<typeof onWarning>[0]);

  const facts = isEnvelope ? fossilError(body) : bareError(body, response);
  if (facts) throw serverError(facts, body, response, isProblem(body, headers));
  const isMalformed = value === undefined && text !== '';
  if (!ok || isMalformed) {
    throw badResponse(response, "the API's JSON", value ?? text.slice(0, 200));
  }
  return isEnvelope ? body.payload : value;
}
