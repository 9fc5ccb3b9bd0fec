// Relies on every response going through the methods of `res`.

import type { Response } from 'express';

type Method = (...args: unknown[]) => unknown;

const HEADER_METHODS = ['setHeader', 'setHeaders', 'appendHeader', 'removeHeader', 'writeHead'];
const BODY_METHODS = ['status', 'json', 'send', 'write', 'end'];

/** Does what a write's caller expects, without writing. A handler that waits for its callback must not wait for ever. */
function pretendToWrite(res: Response, name: string, args: readonly unknown[]): unknown {
  const callback = args.at(-1);
  if (typeof callback === 'function') process.nextTick(callback);
  return name === 'write' ? true : res;
}

/**
 * Drops what is written to this response after it has been sent, and tells `onLate` of the first such write.
 * A late `res.json` would throw, and from a callback that ends the process.
 */
export function muteLateWrites(res: Response, onLate?: () => void): void {
  const methods = res as unknown as Record<string, Method | undefined>;
  let hasToldOfLateWrite = false;
  // Other middleware may hold the real end back, as express-session does while it saves.
  let wasEndCalled = false;

  function isLate(name: string): boolean {
    return HEADER_METHODS.includes(name) ? res.headersSent : wasEndCalled || res.writableEnded;
  }

  for (const name of [...HEADER_METHODS, ...BODY_METHODS]) {
    const original = methods[name];
    // V8 makes a function that is assigned straight to a property in its old generation, from where it would keep
    // the whole request alive until the next full collection. So it gets a name first.
    const muted: Method = (...args) => {
      if (isLate(name)) {
        if (onLate && !hasToldOfLateWrite) process.nextTick(onLate);
        hasToldOfLateWrite = true;
        return pretendToWrite(res, name, args);
      }
      const result = original?.apply(res, args);
      if (name === 'end') wasEndCalled = true;
      return result;
    };
    methods[name] = muted;
  }
}
