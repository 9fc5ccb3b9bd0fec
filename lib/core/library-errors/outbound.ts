import { statusOf, type Thrown } from '../errors/status';
import { isPlainObject, isRecord, safeGet } from '../support/values';

/** Headers that a server sends with an answer, and that nobody puts on an error by hand. */
const TRANSPORT_HEADER = /^(?:date|server|connection|keep-alive|via)$/i;

/** These may be put there by hand, but only on an error that was made to be an answer. */
const ANSWER_HEADER = /^(?:set-cookie|content-(?:type|length)|x-request-id)$/i;

const hasAny = (error: Thrown, ...keys: string[]): boolean => keys.some((key) => key in error);
const hasHeader = (headers: unknown, pattern: RegExp): boolean =>
  isRecord(headers) && Object.keys(headers).some((name) => pattern.test(name));

/** An app's own error may have a `response` too, but that is a body to send, with members such as `message`. */
const isHttpMessage = (value: unknown): boolean =>
  isRecord(value) &&
  (Object.keys(value).length === 0 ||
    hasAny(value, 'headers', 'getHeaders', 'method', 'url', 'statusText') ||
    (hasAny(value, 'status', 'statusCode') && hasAny(value, 'data', 'body') && !hasAny(value, 'message')));

/** What any client's error shows of the call that failed. */
const CALL_MARKS: readonly ((error: Thrown) => boolean)[] = [
  // Where it went. An app's own errors speak of paths, not of whole URLs.
  ({ url }) => /^https?:\/\//i.test(typeof url === 'string' ? url : String(safeGet(url, 'href'))),
  (error) => 'method' in error && hasAny(error, 'host', 'hostname', 'requestBody'),
  // What came back.
  (error) => hasAny(error, 'responseHeaders', 'responseBody', 'statusText'),
  ({ request, response }) => isHttpMessage(request) || isHttpMessage(response),
  ({ headers }) => isRecord(headers) && (!isPlainObject(headers) || hasHeader(headers, ANSWER_HEADER)),
  // The upstream's id for the call. An app's own errors have such an id too, so it does not count by itself.
  (error) =>
    hasAny(error, 'requestId', 'requestID', 'request_id') &&
    hasAny(error, 'error', 'body', 'retryable', 'retryAfter'),
];

/** Clients whose errors show none of those marks, or have to be known even when an app has wrapped them. */
const BRANDS: Readonly<Record<string, (error: Thrown) => boolean>> = {
  axios: (error) => 'isAxiosError' in error,
  aws: (error) => '$metadata' in error,
  stripe: (error) => 'rawType' in error,
  twilio: (error) => 'moreInfo' in error,
  supabase: (error) => hasAny(error, '__isStorageError', '__isAuthError'),
  vercelAi: (error) => Symbol.for('vercel.ai.error') in error,
  wreck: ({ isBoom, data }) => isBoom === true && safeGet(data, 'isResponseError') === true,
  ourClient: (error) => error.name === 'ClientError' && hasAny(error, 'temporary'),
};

/** Whether the app made this error to be its answer. `createError(502, error)` only adds members to another's. */
function isMadeToAnswer(error: Thrown): boolean {
  if (error.isBoom === true) return true;
  return typeof error.expose === 'boolean' && !(Object.hasOwn(error, 'statusCode') && hasAnswer(error));
}

function hasAnswer({ headers, response, responseHeaders }: Thrown): boolean {
  const isAnswers = (all: unknown): boolean =>
    hasHeader(all, TRANSPORT_HEADER) || (isRecord(all) && !isPlainObject(all));
  return isAnswers(headers) || isRecord(safeGet(response, 'headers') ?? responseHeaders);
}

/**
 * Whether an error reports another server's answer. Its status and headers are then the upstream's: a 401
 * means that our credentials were refused, not the caller's.
 */
export function isOutboundError(thrown: object): boolean {
  const error = thrown as Thrown;
  if (!isMadeToAnswer(error) && (hasAnswer(error) || CALL_MARKS.some((mark) => mark(error)))) return true;
  return Object.values(BRANDS).some((brand) => brand(error));
}

/** Whether headers that the app put on an error are those of an upstream's answer, handed over whole. */
export function areUpstreamHeaders(headers: unknown): boolean {
  return hasHeader(headers, TRANSPORT_HEADER);
}

/** Whether an error was given a status to be answered with, other than that of an unexpected error. */
export function hasOwnStatus(thrown: unknown): boolean {
  if (!isRecord(thrown) || isOutboundError(thrown)) return false;
  const status = statusOf(thrown.isBoom === true && isRecord(thrown.output) ? thrown.output : thrown);
  return status !== undefined && (status < 500 || [501, 503, 504].includes(status));
}
