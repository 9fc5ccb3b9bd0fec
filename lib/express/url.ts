// Leans on how a router cuts its mount off `req.url`, and puts it back.

import type { Request } from 'express';

/**
 * Makes `path` the request's path below the mount. At a mount's root Express adds a slash to `req.url`, and
 * takes one away again when it puts the mount's prefix back, in a way that differs between its versions.
 * So the joint between that prefix and `path` is mended whenever Express writes the URL.
 */
export function moveTo(req: Request, path: string): void {
  const { baseUrl } = req;
  const [, origin = '', query = ''] = /^(\w+:\/\/[^/?]*)?[^?]*(\?.*)?$/s.exec(req.url) ?? [];
  const rest = path + query;
  let url = `${origin}/${rest}`;
  Object.defineProperty(req, 'url', {
    configurable: true,
    enumerable: true,
    get: () => url,
    set(value: string) {
      const prefix = value.slice(origin.length, -rest.length).replace(/\/\/?$/, '');
      const isRestored = value.endsWith(rest) && baseUrl.endsWith(prefix);
      url = isRestored ? `${origin}${prefix}/${rest}` : value;
    },
  });
}
