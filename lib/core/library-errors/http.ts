import { isHttpError } from 'http-errors';
import { errors } from '../errors/catalogue';
import { nonEmpty, statusOf, tooLargeMessage, withStatus } from '../errors/status';
import { describeSyntaxError } from '../support/json-syntax';
import { isRecord, safeGet, shorten } from '../support/values';
import type { Recogniser } from './recogniser';

const BODY_PARSER_TYPE = /^(?:entity|encoding|charset|request|parameters|querystring)\.[a-z.]+$/i;

function bodyParserMessage({ type, body, limit, message }: Record<string, unknown>): string | undefined {
  if (type === 'entity.too.large') return tooLargeMessage(Number(limit));
  // The message of JSON.parse quotes the body, which may hold a password or a token.
  if (type === 'entity.parse.failed') {
    const syntaxError = typeof body === 'string' ? describeSyntaxError(body) : undefined;
    return syntaxError ?? 'The body could not be parsed; send a JSON object or array';
  }
  const ownMessage = nonEmpty(message);
  return ownMessage === undefined ? undefined : shorten(ownMessage, 200);
}

const boom: Recogniser = (error) => {
  if (error.isBoom !== true || !isRecord(error.output)) return undefined;
  const { payload, headers } = error.output;
  const status = statusOf(error.output);
  if (!status) return undefined;
  // Boom has already replaced the message of a 500 in its payload, but not that of other 5xx errors.
  const message = status < 500 ? safeGet(payload, 'message') : undefined;
  return withStatus(status, message, headers, error);
};

const bodyParser: Recogniser = (error) => {
  const hasParserType = typeof error.type === 'string' && BODY_PARSER_TYPE.test(error.type);
  if (error.expose !== true || !hasParserType) return undefined;
  // A client that has left gets no response. So this error is about another stream, such as an upstream's response.
  if (error.type === 'request.aborted') return errors.Unknown({ cause: error });
  return errors.InvalidRequest(bodyParserMessage(error), { status: statusOf(error), cause: error });
};

const router: Recogniser = (error) =>
  error.name === 'URIError' && statusOf(error) === 400
    ? errors.InvalidArguments('The path has an escape that is not valid UTF-8', { cause: error })
    : undefined;

/** Hand-made errors copy http-errors' `expose` flag, and mean the same by it. */
const httpErrors: Recogniser = (error) => {
  const status = statusOf(error);
  if (!status) return undefined;
  if (!isHttpError(error) && typeof error.expose !== 'boolean') return undefined;
  const message = error.expose ? error.message : undefined;
  return withStatus(status, message, error.headers, error);
};

const TOO_LARGE = /^LIMIT_(?:FILE_SIZE|FIELD_VALUE)$/;

const multer: Recogniser = (error) => {
  const { name, code, message, field } = error;
  if (name !== 'MulterError' || typeof code !== 'string') return undefined;
  // This code is not about anything that the client sent.
  if (code === 'STREAM_DESTROYED') return undefined;
  const explanation =
    typeof field === 'string' ? `${String(message)}: ${shorten(field, 100)}` : String(message);
  return TOO_LARGE.test(code)
    ? errors.InvalidRequest(explanation, { status: 413, cause: error })
    : errors.InvalidArguments(explanation, { cause: error });
};

/** busboy, which multer and its like use, throws plain errors. */
const BAD_MULTIPART =
  /^(?:Unexpected end of (?:form|multipart data)$|Multipart: Boundary not found$|Malformed (?:part header|content type)$|Unsupported content type: multipart\/)/;

const busboy: Recogniser = (error) => {
  const match = BAD_MULTIPART.exec(String(error.message));
  if (!match) return undefined;
  const reason = match[0].replace(/^Multipart: |: .*/, '');
  return errors.InvalidRequest(`The body is not a well-formed multipart/form-data: ${reason}`, {
    cause: error,
  });
};

/** Errors that were made to be an HTTP response, and say which of their parts are public. */
export const HTTP_ERRORS: readonly Recogniser[] = [boom, bodyParser, router, httpErrors, multer, busboy];
