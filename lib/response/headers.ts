import type { Request, Response } from 'express';
import type { ErrorHeaders } from '../errors/api-error';
import type { Warning } from '../formats/format';
import { OVERFLOW } from '../state/warnings';
import { peek, unicodeEscape } from '../support/values';

const JSON_TYPE = 'application/json; charset=utf-8';
const TEXT_TYPE = 'text/plain; charset=utf-8';
export const SCRIPT_TYPE = 'application/javascript; charset=utf-8';

/** Proxies commonly allow 4 KiB for all of a response's headers. */
const MAX_WARNINGS_HEADER = 2000;

/** They frame a body, so only the writer sets them. */
const FRAMING = /^(?:content-(?:type|length|encoding)|transfer-encoding|trailer)$/i;

/** They describe the success that a handler was preparing. */
const ENTITY =
  /^(?:content-(?!security-policy).*|etag|last-modified|expires|location|accept-ranges|(?:repr-)?digest|trailer|transfer-encoding|(?:.*cdn-cache|surrogate)-control)$/;

/** The JSON type where `Accept` is absent or allows any kind of JSON, else plain text. Without a request it is JSON. */
export function negotiateType(req: Request | undefined, ownType: string | undefined): string {
  const type = ownType ? `${ownType}; charset=utf-8` : JSON_TYPE;
  const accept = req?.headers.accept;
  if (!accept || accept === '*/*' || accept === 'application/json') return type;
  const takesJson = req.accepts(type, JSON_TYPE) || req.accepts().some((other) => /\+json$/i.test(other));
  return takesJson ? type : TEXT_TYPE;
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

/** For formats whose body has no place for warnings: a JSON array in ASCII. */
export function setWarningsHeader(res: Response, warnings: readonly Warning[]): void {
  const encode = (list: readonly Warning[]): string => JSON.stringify(list).replace(/[^ -~]/g, unicodeEscape);
  let header = encode(warnings);
  for (let kept = warnings.length - 1; header.length > MAX_WARNINGS_HEADER; kept -= 1) {
    header = encode([...warnings.slice(0, kept), OVERFLOW]);
  }
  res.setHeader('X-Envelope-Warnings', header);
}

/** The app's `req.id`, else the caller's `X-Request-Id`, if it is fit for a header and a log line. */
export function givenRequestId(req: Request): string | undefined {
  const id = peek(req, 'id');
  return [typeof id === 'number' ? String(id) : id, req.headers['x-request-id']].find(
    (candidate): candidate is string =>
      typeof candidate === 'string' && /^[\w.:;@/+=|-]{1,128}$/.test(candidate),
  );
}

/** Node keeps its default status on the prototype, so an own one is the app's choice. */
export function hasChosenStatus(res: Response): boolean {
  return Object.hasOwn(res, 'statusCode');
}
