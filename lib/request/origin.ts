import type { Request } from 'express';
import { forwardedHost } from '../express/app-settings';

/** Whether a URL, such as that in `Origin` or `Referer`, has another host or port than the request. */
export function isOtherHost(url: string, req: Request): boolean {
  return ![req.headers.host, forwardedHost(req)].some((own) => {
    try {
      const { protocol, host } = new URL(url);
      return host === new URL(`${protocol}//${own ?? ''}`).host;
    } catch {
      return false;
    }
  });
}

/** Whether a browser says that a page of another origin made the request. A sibling subdomain counts. */
export function isCrossOrigin(req: Request): boolean {
  const { 'sec-fetch-site': site, origin } = req.headers;
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  return origin !== undefined && isOtherHost(origin, req);
}
