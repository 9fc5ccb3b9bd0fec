// Leans on routers reading and writing `req.next` and `req.baseUrl` as plain properties.

import type { Request } from 'express';

interface Listeners {
  readonly onGet?: () => void;
  readonly onSet: (value: unknown) => void;
}

/** Reports each use of one property of one request. Earlier watchers of that property go on working. */
export function watchProperty(req: Request, key: 'next' | 'baseUrl', { onGet, onSet }: Listeners): void {
  const earlier = Object.getOwnPropertyDescriptor(req, key);
  let current: unknown = earlier?.get ? earlier.get.call(req) : req[key];
  Object.defineProperty(req, key, {
    configurable: true,
    enumerable: true,
    get() {
      earlier?.get?.call(req);
      onGet?.();
      return current;
    },
    set(value: unknown) {
      current = value;
      earlier?.set?.call(req, value);
      onSet(value);
    },
  });
}
