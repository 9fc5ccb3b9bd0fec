// Tells the error of an HTTP client or an SDK, which reports another server's response, from the app's own errors.

import { statusOf, type Thrown } from '../errors/status';
import { isPlainObject, isRecord, safeGet } from '../support/values';

/** Headers that a server sends with a response, and that nobody puts on an error by hand. */
const TRANSPORT_HEADER = /^(?:date|server|connection|keep-alive|via)$/i;

/** These may be put there by hand, but only on an error that was made to be a response. */
const RESPONSE_HEADER = /^(?:set-cookie|content-(?:type|length)|x-request-id)$/i;

const hasAny = (error: Thrown, ...keys: string[]): boolean => keys.some((key) => key in error);
const hasHeader = (headers: unknown, pattern: RegExp): boolean =>
  isRecord(headers) && Object.keys(headers).some((name) => pattern.test(name));

/** Whether a value is an instance of a class such as `Headers`. An app writes its own headers as a plain object. */
const isHeadersInstance = (headers: unknown): boolean => isRecord(headers) && !isPlainObject(headers);

/**
 * Whether a value is the request or the response of an HTTP client. An app's own error may have a `response` too, but
 * that is a body to send, with properties such as `message`.
 */
function isHttpMessage(value: unknown): boolean {
  if (!isRecord(value)) return false;
  // Fetch's classes have only getters.
  if (Object.keys(value).length === 0) return true;
  if (hasAny(value, 'headers', 'getHeaders', 'method', 'url', 'statusText')) return true;
  const hasStatusAndBody = hasAny(value, 'status', 'statusCode') && hasAny(value, 'data', 'body');
  return hasStatusAndBody && !('message' in value);
}

/** An app's own errors speak of paths, not of whole URLs. */
function hasAbsoluteUrl({ url }: Thrown): boolean {
  const href = typeof url === 'string' ? url : String(safeGet(url, 'href'));
  return /^https?:\/\//i.test(href);
}

/** What any client's error shows of the call that failed. */
const CALL_MARKS: readonly ((error: Thrown) => boolean)[] = [
  // Where the call went.
  hasAbsoluteUrl,
  (error) => 'method' in error && hasAny(error, 'host', 'hostname', 'requestBody'),
  // What came back.
  (error) => hasAny(error, 'responseHeaders', 'responseBody', 'statusText'),
  ({ request, response }) => isHttpMessage(request) || isHttpMessage(response),
  ({ headers }) => isHeadersInstance(headers) || hasHeader(headers, RESPONSE_HEADER),
  // The upstream's id for the call. An app's own errors have such an id too, so it does not count by itself.
  (error) =>
    hasAny(error, 'requestId', 'requestID', 'request_id') &&
    hasAny(error, 'error', 'body', 'retryable', 'retryAfter'),
];

/** Clients whose errors show none of those marks, or have to be known even when an app has wrapped them. */
const BRANDS: readonly ((error: Thrown) => boolean)[] = [
  (error) => 'isAxiosError' in error,
  // The SDKs of AWS, Stripe and Twilio, in this order.
  (error) => hasAny(error, '$metadata', 'rawType', 'moreInfo'),
  // Supabase.
  (error) => hasAny(error, '__isStorageError', '__isAuthError'),
  (error) => Symbol.for('vercel.ai.error') in error,
  // Wreck.
  ({ isBoom, data }) => isBoom === true && safeGet(data, 'isResponseError') === true,
  // This package's own client.
  (error) => error.name === 'ClientError' && 'temporary' in error,
];

function hasUpstreamResponse({ headers, response, responseHeaders }: Thrown): boolean {
  if (hasHeader(headers, TRANSPORT_HEADER) || isHeadersInstance(headers)) return true;
  return isRecord(safeGet(response, 'headers') ?? responseHeaders);
}

/** Whether the app made this error to be its response, with Boom, http-errors or an `expose` flag. */
function isMadeToBeSent(error: Thrown): boolean {
  if (error.isBoom === true) return true;
  if (typeof error.expose !== 'boolean') return false;
  // `createError(502, error)` makes no new error. It only adds properties to that of the HTTP client.
  const isRelabelled = Object.hasOwn(error, 'statusCode') && hasUpstreamResponse(error);
  return !isRelabelled;
}

function showsFailedCall(error: Thrown): boolean {
  return hasUpstreamResponse(error) || CALL_MARKS.some((hasMark) => hasMark(error));
}

/**
 * Whether an error reports another server's response. Its status and headers are then the upstream's: a 401
 * means that our credentials were rejected, not the client's.
 */
export function isOutboundError(thrown: object): boolean {
  const error = thrown as Thrown;
  if (!isMadeToBeSent(error) && showsFailedCall(error)) return true;
  return BRANDS.some((hasBrand) => hasBrand(error));
}

/** Whether headers that the app put on an error are those of an upstream's response, handed over whole. */
export function areUpstreamHeaders(headers: unknown): boolean {
  return hasHeader(headers, TRANSPORT_HEADER);
}

/** Not implemented, unavailable and timed out: an app sends these on purpose. */
const DELIBERATE_5XX = [501, 503, 504];

/** Whether an error was given a status to respond with, other than that of an unexpected error. */
export function hasOwnStatus(thrown: unknown): boolean {
  if (!isRecord(thrown) || isOutboundError(thrown)) return false;
  const boomOutput = thrown.isBoom === true ? thrown.output : undefined;
  const status = statusOf(isRecord(boomOutput) ? boomOutput : thrown);
  if (status === undefined) return false;
  return status < 500 || DELIBERATE_5XX.includes(status);
}
