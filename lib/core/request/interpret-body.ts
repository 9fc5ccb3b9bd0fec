import { parse } from 'node:querystring';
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

/** Tells a JSON string that an earlier parser has unquoted from text that it left as it came, by the length. */
function isUnquoted(body: string, req: Request, { type, charset = 'utf-8' }: MediaType): boolean {
  if (type === 'text/plain' || charset !== 'utf-8' || req.headers['content-encoding']) return false;
  const shortBy = Number(req.headers['content-length']) - Buffer.byteLength(body);
  // A byte-order mark accounts for three bytes.
  return shortBy >= 2 && !(shortBy === 3 && /^\s*[[{]/.test(body));
}

/** Sets `req.body` from bytes, from text or from an earlier parser's value. */
export function interpret(body: unknown, req: Request, media: MediaType, maxDepth: number): SniffedBody {
  const bytes = Buffer.isBuffer(body) ? body : undefined;
  const unparsed = typeof body === 'string' && !isUnquoted(body, req, media) ? body : undefined;
  const text = bytes ? decodeText(bytes, media.charset) : unparsed;
  if (text === undefined) {
    checkParsed(body, maxDepth);
    return {};
  }

  const parsed = parseJson(text, maxDepth);
  if (parsed.fault === undefined) {
    req.body = parsed.value;
    return { bytes, text, hasLargeNumbers: parsed.hasLargeNumbers };
  }
  if (media.type === 'text/plain') req.body = text;
  else if (text !== '') throw errors.InvalidRequest(parsed.fault);
  return { bytes, text, fault: text === '' ? 'The body is empty' : parsed.fault };
}

/** How many bytes are looked at to tell whether a body was meant as JSON. */
const JSON_PREFIX = 64;

function readForm(bytes: Buffer, { charset }: MediaType, maxDepth: number): object {
  const fields = parse(decodeText(bytes, charset), '&', '=', { maxKeys: 0 });
  checkParsed(fields, maxDepth);
  return { ...fields };
}

/**
 * As `interpret`, for a body that was read to be verified, and need not be JSON. No later parser can read it, so a form
 * becomes its fields, and any other stays bytes. Gives undefined for those.
 */
export function interpretVerified(
  bytes: Buffer,
  req: Request,
  media: MediaType,
  maxDepth: number,
): SniffedBody | undefined {
  try {
    return interpret(bytes, req, media, maxDepth);
  } catch (error) {
    if (/^\s*[[{]/.test(bytes.toString('utf8', 0, JSON_PREFIX))) throw error;
  }
  req.body = media.type === 'application/x-www-form-urlencoded' ? readForm(bytes, media, maxDepth) : bytes;
  return undefined;
}

/** The error for a body that was announced but is not there: the client left, or another middleware took it. */
export function lostBody(req: Request): Error {
  return req.socket.destroyed || !req.readableEnded
    ? errors.InvalidRequest(CLOSED_EARLY)
    : new Error(
        'sniffJson: an earlier middleware read the body and left nothing in req.body; mount sniffJson first',
      );
}

/** The fault of a `text/plain` body that starts like a JSON object but is none. */
export function brokenObjectFault(body: SniffedBody | undefined): string | undefined {
  return body?.fault && /^\s*\{/.test(body.text ?? '') ? body.fault : undefined;
}

/** Throws `InvalidRequest` if the format takes nothing but an object as input, and this is something else. */
export function checkIsObject(input: unknown, { scope }: State): void {
  if (!scope.writer?.format.needsObject || isRecord(input)) return;
  throw errors.InvalidRequest(
    input === undefined
      ? 'No JSON data available'
      : `The input must be a JSON object, not ${typeName(input)}`,
  );
}
