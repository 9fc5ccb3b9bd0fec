import { isHttpError } from 'http-errors';
import { errors } from '../errors/catalogue';
import { nonEmpty, statusOf, tooLargeText, withStatus } from '../errors/status';
import { describeJsonFault } from '../support/json-fault';
import { isRecord, safeGet, shorten } from '../support/values';
import type { Recogniser } from './recogniser';

const BODY_PARSER_TYPE = /^(?:entity|encoding|charset|request|parameters|querystring)\.[a-z.]+$/i;

function bodyParserText({ type, body, limit, message }: Record<string, unknown>): string | undefined {
  if (type === 'entity.too.large') return tooLargeText(Number(limit));
  // The message of JSON.parse quotes the body, which may hold a password or a token.
  if (type === 'entity.parse.failed') {
    const fault = typeof body === 'string' ? describeJsonFault(body) : undefined;
    return fault ?? 'The body could not be parsed; send a JSON object or array';
  }
  return nonEmpty(message) && shorten(message as string, 200);
}

const boom: Recogniser = (error) => {
  if (error.isBoom !== true || !isRecord(error.output)) return undefined;
  const { payload, headers } = error.output;
  const status = statusOf(error.output);
  // Boom has already replaced the message of a 500 in its payload, but not that of other 5xx errors.
  return status ? withStatus(status, status < 500 && safeGet(payload, 'message'), headers, error) : undefined;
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

const TOO_LARGE = /^LIMIT_(?:FILE_SIZE|FIELD_VALUE)$/;

const multer: Recogniser = (error) => {
  const { name, code, message, field } = error;
  if (name !== 'MulterError' || typeof code !== 'string' || code === 'STREAM_DESTROYED') return undefined;
  const text = typeof field === 'string' ? `${String(message)}: ${shorten(field, 100)}` : String(message);
  return TOO_LARGE.test(code)
    ? errors.InvalidRequest(text, { status: 413, cause: error })
    : errors.InvalidArguments(text, { cause: error });
};

/** busboy, which multer and its like use, throws plain errors. */
const BAD_MULTIPART =
  /^(?:Unexpected end of (?:form|multipart data)$|Multipart: Boundary not found$|Malformed (?:part header|content type)$|Unsupported content type: multipart\/)/;

const busboy: Recogniser = (error) => {
  const [cause] = BAD_MULTIPART.exec(String(error.message)) ?? [];
  if (!cause) return undefined;
  return errors.InvalidRequest(
    `The body is not a well-formed multipart/form-data: ${cause.replace(/^Multipart: |: .*/, '')}`,
    { cause: error },
  );
};

/** Errors that were made to be an HTTP answer, and say what of them is public. */
export const HTTP_ERRORS: readonly Recogniser[] = [boom, bodyParser, router, httpErrors, multer, busboy];
