import type { IncomingMessage } from 'node:http';

/** Whether a URL, such as that in `Origin` or `Referer`, has another host or port than the request. */
export function isOtherHost(url: string, req: IncomingMessage): boolean {
  try {
    const { protocol, host } = new URL(url);
    return host !== new URL(`${protocol}//${req.headers.host ?? ''}`).host;
  } catch {
    return true;
  }
}

/** Whether a browser says that a page of another origin made the request. A sibling subdomain counts. */
export function isCrossOrigin(req: IncomingMessage): boolean {
  const { 'sec-fetch-site': site, origin } = req.headers;
  if (site !== undefined) return site !== 'same-origin' && site !== 'none';
  return origin !== undefined && isOtherHost(origin, req);
}
