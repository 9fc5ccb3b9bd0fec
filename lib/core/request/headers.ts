import type { IncomingMessage } from 'node:http';
import { parse } from 'content-type';
import type { Request } from 'express';
import { forwardedHost } from '../express/request-objects';

export interface MediaType {
  /** Lower case, without parameters. Empty when the request declares none. */
  readonly type: string;
  readonly charset: string | undefined;
}

export function mediaTypeOf(req: IncomingMessage): MediaType {
  const { type, parameters } = parse(req.headers['content-type'] ?? '');
  return { type, charset: parameters.charset?.trim().toLowerCase() || undefined };
}

export function isJson(type: string): boolean {
  return type === 'application/json' || /^[^/]+\/[^/]+\+json$/.test(type);
}

/** Whether a type is JSON, or one that clients also use for JSON, such as `text/plain`. */
export function mayBeJson(type: string): boolean {
  return isJson(type) || /^(?:application\/javascript|text\/(?:plain|javascript))$/.test(type);
}

export function isForm(type: string): boolean {
  return type === 'application/x-www-form-urlencoded' || type === 'multipart/form-data';
}

/** Whether the headers announce at least one byte of body. */
export function announcesBody({ headers }: IncomingMessage): boolean {
  return Number(headers['content-length']) > 0 || headers['transfer-encoding'] !== undefined;
}

/** Whether the method is one that usually brings a body. */
export function expectsBody({ method }: Request): boolean {
  return ['POST', 'PUT', 'PATCH'].includes(method);
}

function hasHost(url: string, expectedHost: string | undefined): boolean {
  try {
    const { protocol, host } = new URL(url);
    // Parsing both sides evens out letter case and default ports.
    return host === new URL(`${protocol}//${expectedHost ?? ''}`).host;
  } catch {
    return false;
  }
}

/** Whether a URL, such as that in `Origin` or `Referer`, has another host or port than the request. */
export function isOtherHost(url: string, req: Request): boolean {
  const ownHosts = [req.headers.host, forwardedHost(req)];
  return !ownHosts.some((host) => hasHost(url, host));
}

/** Whether a browser says that a page of another origin made the request. A sibling subdomain counts. */
export function isCrossOrigin(req: Request): boolean {
  const { 'sec-fetch-site': site, origin } = req.headers;
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  return origin !== undefined && isOtherHost(origin, req);
}
