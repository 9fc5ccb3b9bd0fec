import type { Request, Response } from 'express';
import type { ErrorHeaders } from '../errors/base-error';
import { isJson } from '../request/headers';
import { safeGet } from '../support/values';

const JSON_TYPE = 'application/json; charset=utf-8';
const TEXT_TYPE = 'text/plain; charset=utf-8';
export const SCRIPT_TYPE = 'application/javascript; charset=utf-8';

/** They frame a body, so only the writer sets them. */
const FRAMING = /^(?:content-(?:type|length|encoding)|transfer-encoding|trailer)$/i;

/** They describe the success that a handler was preparing. */
const ENTITY =
  /^(?:content-(?!security-policy).*|etag|last-modified|expires|location|accept-ranges|(?:repr-)?digest|trailer|transfer-encoding|(?:.*cdn-cache|surrogate)-control)$/;

/** The JSON type where `Accept` is absent or allows any kind of JSON, else plain text. Without a request it is JSON. */
export function negotiateType(req: Request | undefined, ownType: string | undefined): string {
  const type = ownType ? `${ownType}; charset=utf-8` : JSON_TYPE;
  const accept = req?.headers.accept;
  // Not parsing the usual values, here and in `varyOnAccept`, speeds up the "small GET" load.
  if (!accept || accept === '*/*' || accept === 'application/json') return type;
  const takesJson = req.accepts(type, JSON_TYPE) || req.accepts().some((other) => /\+json$/i.test(other));
  return takesJson ? type : TEXT_TYPE;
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
  for (const name of res.getHeaderNames()) if (ENTITY.test(name)) res.removeHeader(name);
  for (const [name, value] of headers ? Object.entries<ErrorHeaders[string] | undefined>(headers) : []) {
    if (value !== undefined && !FRAMING.test(name)) res.setHeader(name, value);
  }
  res.setHeader('Cache-Control', 'no-store');
  res.setHeader('X-Request-Id', requestId);
}

/** The app's `req.id`, else the caller's `X-Request-Id`, if it is fit for a header and a log line. */
export function givenRequestId(req: Request): string | undefined {
  const id = safeGet(req, 'id');
  return [typeof id === 'number' ? String(id) : id, req.headers['x-request-id']].find(
    (candidate): candidate is string =>
      typeof candidate === 'string' && /^[\w.:;@/+=|-]{1,128}$/.test(candidate),
  );
}

/** Node's HTTP/1 keeps its default status on the prototype, so there even a 200 shows as the app's choice. */
export function hasChosenStatus(res: Response): boolean {
  return (
    res.statusCode !== 200 || (Object.hasOwn(res, 'statusCode') && 'statusCode' in Object.getPrototypeOf(res))
  );
}

/** Returns a test for whether a status has been set from now on, even if it is the one that `res` has already. */
export function watchStatus(res: Response): () => boolean {
  if (!hasChosenStatus(res)) return () => hasChosenStatus(res);
  let status = res.statusCode;
  // HTTP/2 keeps the status behind a setter of its own, which must stay in use.
  if (!Object.hasOwn(res, 'statusCode')) return () => res.statusCode !== status;

  let wasSet = false;
  Object.defineProperty(res, 'statusCode', {
    configurable: true,
    enumerable: true,
    get: () => status,
    set(value: number) {
      status = value;
      wasSet = true;
    },
  });
  return () => wasSet;
}
