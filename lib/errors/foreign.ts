import { describeJsonFault } from '../json/fault';
import { isRecord, peek, shorten } from '../support/values';
import { anErrorStatus, ApiError, definitionOf, isApiError, type ErrorHeaders } from './api-error';
import { errors } from './catalogue';
import type { ErrorFactory } from './factories';
import { isOutboundError } from './outbound';

const BY_STATUS: Readonly<Record<number, ErrorFactory>> = {
  400: errors.InvalidArguments,
  401: errors.MissingAuth,
  403: errors.Denied,
  404: errors.ResourceNotFound,
  408: errors.Timeout,
  409: errors.ResourceAlreadyExists,
  410: errors.ResourceNotFound,
  422: errors.InvalidArguments,
  429: errors.Overload,
  501: errors.NotImplemented,
  503: errors.Overload,
  504: errors.Timeout,
};

const BODY_PARSER_TYPE = /^(?:entity|encoding|charset|request|parameters|querystring)\.[a-z.]+$/i;

export function errorForStatus(status: number): ErrorFactory {
  return BY_STATUS[status] ?? (status < 500 ? errors.InvalidRequest : errors.Unknown);
}

function textOf(message: unknown): string | undefined {
  return typeof message === 'string' && message !== '' ? message : undefined;
}

function withStatus(
  status: unknown,
  message: unknown,
  headers: unknown,
  cause: unknown,
): ApiError | undefined {
  if (!anErrorStatus.test(status)) return undefined;
  return errorForStatus(status as number)(textOf(message), {
    status: status as number,
    headers: isRecord(headers) ? ({ ...headers } as ErrorHeaders) : undefined,
    cause,
  });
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

function translate(thrown: unknown): ApiError | undefined {
  if (isApiError(thrown)) {
    if (thrown.expose) return thrown;
    const { status, temporary, headers } = thrown;
    return new ApiError(definitionOf(thrown), undefined, { status, temporary, headers, cause: thrown });
  }
  if (!isRecord(thrown)) return undefined;

  if (thrown.isBoom === true && isRecord(thrown.output)) {
    // Boom has already replaced the message of a 500 in its payload, but not that of other 5xx errors.
    const { statusCode, payload, headers } = thrown.output;
    return withStatus(statusCode, Number(statusCode) < 500 && peek(payload, 'message'), headers, thrown);
  }
  if (isOutboundError(thrown)) return undefined;

  const status = anErrorStatus.test(thrown.status) ? thrown.status : thrown.statusCode;
  const exposed = thrown.expose === true;
  if (exposed && typeof thrown.type === 'string' && BODY_PARSER_TYPE.test(thrown.type)) {
    return errors.InvalidRequest(bodyParserText(thrown), { status: status as number, cause: thrown });
  }
  if (thrown.name === 'URIError' && status === 400) {
    return errors.InvalidArguments('The path has an escape that is not valid UTF-8', { cause: thrown });
  }
  return withStatus(status, exposed && thrown.message, thrown.headers, thrown);
}

/** Gives any thrown value a result code. It never throws, and what it does not know it masks. */
export function toApiError(thrown: unknown): ApiError {
  try {
    return translate(thrown) ?? errors.Unknown({ cause: thrown });
  } catch {
    return errors.Unknown({ cause: thrown });
  }
}
