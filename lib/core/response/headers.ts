import type { Request, Response } from 'express';
import type { ErrorHeaders } from '../errors/base-error';
import { isJson } from '../request/headers';
import { safeGet } from '../support/values';

const JSON_TYPE = 'application/json; charset=utf-8';
const TEXT_TYPE = 'text/plain; charset=utf-8';
export const SCRIPT_TYPE = 'application/javascript; charset=utf-8';

/** The headers that say how to read a body. Only the writer may set them, so an error's own are left out. */
const FRAMING_HEADER = /^(?:content-(?:type|length|encoding)|transfer-encoding|trailer)$/i;

/** The headers that describe the success that a handler was preparing, and would be wrong for an error. */
const SUCCESS_HEADER =
  /^(?:content-(?!security-policy).*|etag|last-modified|expires|location|accept-ranges|(?:repr-)?digest|trailer|transfer-encoding|(?:.*cdn-cache|surrogate)-control)$/;

function acceptsAnyJson(req: Request, type: string): boolean {
  if (req.accepts(type, JSON_TYPE)) return true;
  return req.accepts().some((accepted) => accepted.toLowerCase().endsWith('+json'));
}

/** The JSON type where `Accept` is absent or allows any kind of JSON, else plain text. Without a request it is JSON. */
export function negotiateType(req: Request | undefined, ownType: string | undefined): string {
  const type = ownType ? `${ownType}; charset=utf-8` : JSON_TYPE;
  const accept = req?.headers.accept;
  if (!accept) return type;
  // Not parsing the usual values, here and in `varyOnAccept`, speeds up the "small GET" load.
  const isUsual = accept === '*/*' || accept === 'application/json';
  return isUsual || acceptsAnyJson(req, type) ? type : TEXT_TYPE;
}

/** A media type without its parameters, in lower case. */
const essenceOf = (type: string): string => type.split(';', 1).join().trim().toLowerCase();

/** A kind of JSON that the handler has named, such as `application/geo+json`, with the charset that is sent. */
export function chosenType(res: Response): string | undefined {
  const type = res.getHeader('content-type');
  if (typeof type !== 'string' || !isJson(essenceOf(type))) return undefined;
  const parts = type.split(';').filter((part) => !/^\s*charset=/i.test(part));
  return `${parts.join(';').trimEnd()}; charset=utf-8`;
}

export function isJsonSuccess(res: Response): boolean {
  return res.statusCode < 300 && chosenType(res) !== undefined;
}

export function varyOnAccept(res: Response): void {
  if (res.hasHeader('vary')) res.vary('Accept');
  else res.setHeader('Vary', 'Accept');
}

/** Swaps the headers of the intended success for the error's own. */
export function setErrorHeaders(res: Response, headers: ErrorHeaders | undefined, requestId: string): void {
  for (const name of res.getHeaderNames()) {
    if (SUCCESS_HEADER.test(name)) res.removeHeader(name);
  }
  for (const [name, value] of Object.entries<ErrorHeaders[string] | undefined>(headers ?? {})) {
    if (value !== undefined && !FRAMING_HEADER.test(name)) res.setHeader(name, value);
  }
  res.setHeader('Cache-Control', 'no-store');
  res.setHeader('X-Request-Id', requestId);
}

function isFitForHeaderAndLog(id: unknown): id is string {
  return typeof id === 'string' && /^[\w.:;@/+=|-]{1,128}$/.test(id);
}

/** The id that the app put in `req.id`, else the caller's `X-Request-Id`. */
export function givenRequestId(req: Request): string | undefined {
  const id = safeGet(req, 'id');
  const appsOwn = typeof id === 'number' ? String(id) : id;
  return [appsOwn, req.headers['x-request-id']].find(isFitForHeaderAndLog);
}
