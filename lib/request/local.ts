import type { Request } from 'express';
import type { State } from '../state/state';
import { fieldsOf } from './envelope-of';
import { isCrossOrigin, isOtherHost } from './origin';

const LOOPBACK_ADDRESS = /^(?:(?:::ffff:)?127\.[\d.]+|::1)$/;
const LOOPBACK_HOST = /^(?:localhost|127(?:\.\d{1,3}){3}|\[::1\])(?::\d+)?$/i;
const FORWARDING_HEADER = /forwarded|^via$|^x-(?:original|envoy)-|-ip$/;

/**
 * Whether the request comes from a program on this machine, and on its own behalf. A proxy is on loopback too,
 * and so is a browser that shows another site's page, or whose DNS was made to point here.
 */
export function isLocalRequest(req: Request, state: State): boolean {
  const { host = '', origin, referer } = req.headers;
  return (
    LOOPBACK_ADDRESS.test(req.socket.remoteAddress ?? '') &&
    LOOPBACK_HOST.test(host) &&
    !Object.keys(req.headers).some((name) => FORWARDING_HEADER.test(name)) &&
    fieldsOf(req, state).jsonp === undefined &&
    !isCrossOrigin(req) &&
    ![origin, referer].some((url) => url !== undefined && isOtherHost(url, req))
  );
}
