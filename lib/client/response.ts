import { ClientError, type Facts } from './client-error.js';
import {
  fossilError,
  isObject,
  nethServerError,
  problemError,
  serviceError,
  type Body,
} from './error-bodies.js';
import type { ClientOptions } from './options.js';

/** Undefined for a text that is not JSON. */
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

function bareError(body: Body, { ok, headers }: Response): Facts | undefined {
  // With `httpStatus: 'always-200'`, it is this header that sets an error apart from a payload of its shape.
  if (ok && !headers.get('Cache-Control')?.includes('no-store')) return undefined;
  if (headers.get('Content-Type')?.startsWith('application/problem+json')) return problemError(body);
  return serviceError(body) ?? nethServerError(body);
}

/** The marker's key can be renamed, so an envelope is known by its other members. */
function looksLikeEnvelope({ timestamp, procTimeMs, command, resultCode }: Body): boolean {
  return (
    typeof timestamp === 'number' &&
    typeof procTimeMs === 'number' &&
    typeof (command ?? resultCode) === 'string'
  );
}

/** The payload of an answer in any of the four formats. Throws the error that it holds instead. */
export function readAnswer(
  response: Response,
  text: string,
  onWarning: NonNullable<ClientOptions['onWarning']>,
): unknown {
  const { ok, status, headers } = response;
  const value = parseJson(text);
  const body = isObject(value) ? value : {};
  const isEnvelope = looksLikeEnvelope(body) && !headers.has('X-Envelope-Bare');

  const warnings = isEnvelope ? body.warnings : parseJson(headers.get('X-Envelope-Warnings') ?? '');
  if (Array.isArray(warnings))
    for (const warning of warnings) onWarning(warning as Parameters<typeof onWarning>[0]);

  const facts = isEnvelope ? (body.resultCode ? fossilError(body) : undefined) : bareError(body, response);
  if (facts) {
    throw new ClientError({
      requestId: 'requestId' in body ? body.requestId : (headers.get('X-Request-Id') ?? undefined),
      temporary: body.temporary === true,
      retryAfter: retryAfterOf(response),
      status,
      ...facts,
    });
  }
  if (!ok || (value === undefined && text !== '')) {
    throw badResponse(response, "the API's JSON", value ?? text.slice(0, 200));
  }
  return isEnvelope ? body.payload : value;
}
