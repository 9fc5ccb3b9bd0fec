// Leans on every answer of Express and of its middlewares going through these methods of Node's response.

import type { Response } from 'express';

const HEADER_METHODS = ['setHeader', 'setHeaders', 'appendHeader', 'removeHeader', 'writeHead'];

/**
 * Drops what is written to this response after it has been answered, and tells `onLate` of the first such write.
 * A late `res.json` would throw, and from a callback that ends the process.
 */
export function muteLateWrites(res: Response, onLate?: () => void): void {
  const methods = res as unknown as Record<string, ((...args: unknown[]) => unknown) | undefined>;
  let tell = onLate;
  for (const name of [...HEADER_METHODS, 'write', 'end']) {
    const original = methods[name];
    // It is named first for the reason given in own-answer.ts.
    const muted = (...args: unknown[]): unknown => {
      const isLate = HEADER_METHODS.includes(name) ? res.headersSent : res.writableEnded;
      if (!isLate) return original?.apply(res, args);
      if (tell) process.nextTick(tell);
      tell = undefined;
      // A handler that waits for its write must not wait for ever.
      const callback = args.at(-1);
      if (typeof callback === 'function') process.nextTick(callback);
      return name === 'write' ? true : res;
    };
    methods[name] = muted;
  }
}
