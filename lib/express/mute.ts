// Leans on every answer of Express and of its middlewares going through these methods of the response.

import type { Response } from 'express';

const HEADER_METHODS = ['setHeader', 'setHeaders', 'appendHeader', 'removeHeader', 'writeHead'];

/**
 * Drops what is written to this response after it has been answered, and tells `onLate` of the first such write.
 * A late `res.json` would throw, and from a callback that ends the process.
 */
export function muteLateWrites(res: Response, onLate?: () => void): void {
  const methods = res as unknown as Record<string, ((...args: unknown[]) => unknown) | undefined>;
  let tell = onLate;
  // A neighbour may hold the real end back, as express-session does while it saves.
  let isEnded = false;
  for (const name of [...HEADER_METHODS, 'status', 'json', 'send', 'write', 'end']) {
    const original = methods[name];
    // It is named first for the reason given in own-answer.ts.
    const muted = (...args: unknown[]): unknown => {
      const isLate = HEADER_METHODS.includes(name) ? res.headersSent : isEnded || res.writableEnded;
      if (!isLate) {
        const result = original?.apply(res, args);
        isEnded ||= name === 'end';
        return result;
      }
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
