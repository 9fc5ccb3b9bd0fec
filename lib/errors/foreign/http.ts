import { isHttpError } from 'http-errors';
import { describeJsonFault } from '../../json/fault';
import { isRecord, peek, shorten } from '../../support/values';
import { anErrorStatus, type ApiError, type ErrorHeaders } from '../api-error';
import { errorForStatus } from '../by-status';
import { errors } from '../catalogue';
import type { Recogniser, Thrown } from './recogniser';

const BODY_PARSER_TYPE = /^(?:entity|encoding|charset|request|parameters|querystring)\.[a-z.]+$/i;

function textOf(message: unknown): string | undefined {
  return typeof message === 'string' && message !== '' ? message : undefined;
}

function bodyParserText({ type, body, limit, message }: Record<string, unknown>): string | undefined {
  if (type === 'entity.too.large') return tooLargeText(Number(limit));
  // The message of JSON.parse quotes the body, which may hold a password or a token.
  if (type === 'entity.parse.failed') {
    const fault = typeof body === 'string' ? describeJsonFault(body) : undefined;
    return fault ?? 'The body could not be parsed; send a JSON object or array';
  }
  return textOf(message) && shorten(message as string, 200);
}

export function tooLargeText(limit: number): string {
  return `The body is too large; the limit is ${limit} bytes`;
}

/** The HTTP status that an error carries, if it is one of an error. */
export function statusOf({ status, statusCode }: Thrown): number | undefined {
  return [status, statusCode].find(anErrorStatus.test) as number | undefined;
}

const exposing = new WeakSet<ApiError>();

/** The thrown error whose own message this 4xx error carries. */
export function exposedBy(error: ApiError): unknown {
  return exposing.has(error) ? error.cause : undefined;
}

/** The error for a status. Without a message it has the stock text. */
export function withStatus(status: number, message: unknown, headers: unknown, cause: unknown): ApiError {
  const error = errorForStatus(status)(textOf(message), {
    status,
    headers: isRecord(headers) ? ({ ...headers } as ErrorHeaders) : undefined,
    cause,
  });
  if (typeof message === 'string' && status < 500) exposing.add(error);
  return error;
}

const boom: Recogniser = (error) => {
  if (error.isBoom !== true || !isRecord(error.output)) return undefined;
  const { payload, headers } = error.output;
  const status = statusOf(error.output);
  // Boom has already replaced the message of a 500 in its payload, but not that of other 5xx errors.
  return status ? withStatus(status, status < 500 && peek(payload, 'message'), headers, error) : undefined;
};

const bodyParser: Recogniser = (error) => {
  if (error.expose !== true || typeof error.type !== 'string' || !BODY_PARSER_TYPE.test(error.type))
    return undefined;
  // A caller that left is never answered. So this one is about another stream, such as an upstream's answer.
  if (error.type === 'request.aborted') return errors.Unknown({ cause: error });
  return errors.InvalidRequest(bodyParserText(error), { status: statusOf(error), cause: error });
};

const router: Recogniser = (error) =>
  error.name === 'URIError' && statusOf(error) === 400
    ? errors.InvalidArguments('The path has an escape that is not valid UTF-8', { cause: error })
    : undefined;

/** Hand-made errors copy its `expose` flag, and mean the same by it. */
const httpErrors: Recogniser = (error) => {
  const status = statusOf(error);
  if (!status || !(isHttpError(error) || typeof error.expose === 'boolean')) return undefined;
  return withStatus(status, error.expose && error.message, error.headers, error);
};

/** Errors that were made to be an HTTP answer, and say what of them is public. */
export const HTTP_ERRORS: readonly Recogniser[] = [boom, bodyParser, router, httpErrors];
