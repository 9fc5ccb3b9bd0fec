import type { Request } from 'express';
import { fieldsOf } from '../../core/request/envelope-of';
import { isCrossOrigin, isOtherHost } from '../../core/request/headers';
import type { State } from '../../core/state/state';

const LOOPBACK_ADDRESS = /^(?:(?:::ffff:)?127\.[\d.]+|::1)$/;
const LOOPBACK_HOST = /^(?:localhost|127(?:\.\d{1,3}){3}|\[::1\])(?::\d+)?$/i;
const FORWARDING_HEADER = /forwarded|^via$|^x-(?:original|envoy)-|-ip$/;

/** The Host header has to be local too, since another site's DNS name can be made to point at this machine. */
function isOverLoopback({ socket, headers }: Request): boolean {
  return LOOPBACK_ADDRESS.test(socket.remoteAddress ?? '') && LOOPBACK_HOST.test(headers.host ?? '');
}

function cameThroughProxy({ headers }: Request): boolean {
  return Object.keys(headers).some((name) => FORWARDING_HEADER.test(name));
}

function mayComeFromOtherSite(req: Request, state: State): boolean {
  const isJsonp = fieldsOf(req, state).jsonp !== undefined;
  if (isJsonp || isCrossOrigin(req)) return true;
  const { origin, referer } = req.headers;
  return [origin, referer].some((url) => url !== undefined && isOtherHost(url, req));
}

/**
 * Whether the request comes from a program on this machine, and on its own behalf. The address alone does not say so:
 * a proxy is on loopback too, and so is a browser that shows another site's page.
 */
export function isLocalRequest(req: Request, state: State): boolean {
  if (!isOverLoopback(req) || cameThroughProxy(req)) return false;
  return !mayComeFromOtherSite(req, state);
}
