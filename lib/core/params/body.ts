// Finds out what a request's body holds, whichever parser has read it.

import type { Request } from 'express';
import { errors } from '../errors/catalogue';
import { findLargeNumbers, largeNumbersAt, type LargeNumbers } from '../json/large-numbers';
import { payloadOf } from '../request/envelope-of';
import { announcesBody, isForm, isJson, mediaTypeOf } from '../request/headers';
import { brokenObjectMessage, checkIsObject } from '../request/interpret-body';
import { hasBodyValue, isStillOnStream } from '../request/read-body';
import type { State } from '../state/state';
import { isRecord } from '../support/values';
import type { Fields, IsLiteral } from './fields';
import { formFields } from './form';

/** A request's body, as far as parameters go. */
export interface Body {
  /** A form's fields, whose values are strings like the query's. */
  readonly form?: Fields;
  /** The payload. */
  readonly json?: unknown;
  /** How its numbers beyond 2^53 were written, if it has any. */
  readonly largeNumbers?: LargeNumbers;
  /** Whether another parser has read it, and so has rounded any integer beyond 2^53. */
  readonly hasLostDigits?: boolean;
  /** The media type of a body that no parser has read. */
  readonly unread?: string;
}

function jsonBody(req: Request, state: State): Body {
  const json = payloadOf(req, state);
  if (json !== undefined) checkIsObject(json, state);
  const { hasLargeNumbers, text: source } = state.input.body ?? {};
  if (source === undefined) return { json, hasLostDigits: true };
  if (!hasLargeNumbers) return { json };

  const inBody = findLargeNumbers(source);
  return { json, largeNumbers: state.scope.merged ? largeNumbersAt(inBody, 'payload') : inBody };
}

function unreadBody(req: Request): Body {
  return { unread: mediaTypeOf(req).type };
}

/** Some clients send every GET in chunks, even if there are none. */
function hasBody(req: Request): boolean {
  const isReadOnly = req.method === 'GET' || req.method === 'HEAD';
  return isReadOnly ? Number(req.headers['content-length']) > 0 : announcesBody(req);
}

/** JSON or a form that is still on the stream would be lost. Beside other bytes, `req.body` is what the app put there. */
function hasUnreadParameters(req: Request): boolean {
  if (!hasBody(req) || !isStillOnStream(req)) return false;
  const { type } = mediaTypeOf(req);
  return isJson(type) || isForm(type);
}

/** The body where no `sniffJson` has read it. */
function bodyFromOtherParser(req: Request, state: State, isLiteral: IsLiteral): Body {
  const body: unknown = req.body;
  if (hasUnreadParameters(req)) return unreadBody(req);
  // A serverless host leaves the bytes of any request here, even if there are none.
  if (Buffer.isBuffer(body)) return body.length > 0 ? unreadBody(req) : {};
  // Express 4's parsers leave an empty object on a request that they did not read.
  const isRead = hasBodyValue(req) || (body !== undefined && req.readableDidRead);
  if (!isRead) return hasBody(req) ? unreadBody(req) : {};

  const { type } = mediaTypeOf(req);
  // A form has no envelope around its fields, whether or not `mergeEnvelope` let it through.
  if (isForm(type) && isRecord(body)) return { form: formFields(req, type, isLiteral) };
  return jsonBody(req, state);
}

export function bodyOf(req: Request, state: State, isLiteral: IsLiteral): Body {
  const sniffed = state.input.body;
  if (!sniffed) return bodyFromOtherParser(req, state, isLiteral);
  const isValidJson = !sniffed.fault;
  if (isValidJson) return jsonBody(req, state);

  // A broken JSON object is rejected, or every parameter in it would quietly count as absent.
  const syntaxError = state.scope.merged ? undefined : brokenObjectMessage(sniffed);
  if (syntaxError) throw errors.InvalidRequest(syntaxError);
  return sniffed.text ? unreadBody(req) : {};
}
