import type { Request } from 'express';
import { errors } from '../errors/catalogue';
import { checkParsed, parseJson } from '../json/parse';
import type { SniffedBody } from '../state/input';
import type { State } from '../state/state';
import { isRecord, typeName } from '../support/values';
import { decodeText } from './decode';
import type { MediaType } from './headers';
import { CLOSED_EARLY } from './read-body';

/** GET and HEAD have no body here. In CLI mode the method is only a way to find the route. */
export function ignoresBody({ method }: Request, state: State): boolean {
  return (method === 'GET' || method === 'HEAD') && !state.cli;
}

export function startsLikeJson(string: string): boolean {
  return /^\s*[[{]/.test(string);
}

/** Whether a string in `req.body` is a parsed JSON string, and not the raw body. It is shorter by its quotes if so. */
function isParsedString(body: string, req: Request, { type, charset = 'utf-8' }: MediaType): boolean {
  const isLengthComparable = charset === 'utf-8' && !req.headers['content-encoding'];
  if (type === 'text/plain' || !isLengthComparable) return false;
  const missingBytes = Number(req.headers['content-length']) - Buffer.byteLength(body);
  const lacksOnlyByteOrderMark = missingBytes === 3 && startsLikeJson(body);
  return missingBytes >= 2 && !lacksOnlyByteOrderMark;
}

/** The body as a string that has yet to be parsed. Undefined if an earlier parser has parsed it. */
function sourceOf(body: unknown, req: Request, media: MediaType): string | undefined {
  if (Buffer.isBuffer(body)) return decodeText(body, media.charset);
  return typeof body === 'string' && !isParsedString(body, req, media) ? body : undefined;
}

/** Parses bytes or a string into `req.body`, or checks an earlier parser's value. Only `text/plain` may be other than JSON. */
export function interpret(body: unknown, req: Request, media: MediaType, maxDepth: number): SniffedBody {
  const source = sourceOf(body, req, media);
  if (source === undefined) {
    checkParsed(body, maxDepth);
    return {};
  }

  const bytes = Buffer.isBuffer(body) ? body : undefined;
  const parsed = parseJson(source, maxDepth);
  if (parsed.syntaxError === undefined) {
    req.body = parsed.value;
    return { bytes, text: source, hasLargeNumbers: parsed.hasLargeNumbers };
  }
  if (media.type === 'text/plain') req.body = source;
  else if (source !== '') throw errors.InvalidRequest(parsed.syntaxError);
  return { bytes, text: source, fault: source === '' ? 'The body is empty' : parsed.syntaxError };
}

/** The error for a body that was announced but is not there: the client left, or another middleware took it. */
export function lostBody(req: Request): Error {
  const hasClientLeft = req.socket.destroyed || !req.readableEnded;
  if (hasClientLeft) return errors.InvalidRequest(CLOSED_EARLY);
  return new Error(
    'sniffJson: an earlier middleware read the body and left nothing in req.body; mount sniffJson first',
  );
}

/** Says where the JSON breaks in a `text/plain` body that starts like an object. Undefined for any other body. */
export function brokenObjectMessage(body: SniffedBody | undefined): string | undefined {
  if (!body?.fault) return undefined;
  return /^\s*\{/.test(body.text ?? '') ? body.fault : undefined;
}

/** Throws `InvalidRequest` if the format takes nothing but an object as input, and this is something else. */
export function checkIsObject(input: unknown, { scope }: State): void {
  if (!scope.writer?.format.needsObject || isRecord(input)) return;
  const message =
    input === undefined
      ? 'No JSON data available'
      : `The input must be a JSON object, not ${typeName(input)}`;
  throw errors.InvalidRequest(message);
}
