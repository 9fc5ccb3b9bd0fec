// Leans on every answer going through the response's own methods, on `res.download` calling `res.sendFile`, and on
// a stream listening to the response for `unpipe` or `drain` before its first write.

import { ServerResponse } from 'node:http';
import type { Response } from 'express';
import { hasStockSend } from './skip-send';

type Method = (...args: unknown[]) => unknown;
type Methods = Record<'sendFile' | 'render' | 'json' | 'send' | 'write' | 'end' | 'on', Method>;

const NODES_OWN = ServerResponse.prototype as unknown as Methods;

/** `pipe` leaves its source's errors to the app, and one that nobody listens for ends the process. */
function catchSourceError(res: Response, fail: (error: unknown) => void): void {
  res.once('pipe', (source) => {
    source.once('error', (error) => {
      if (source.listenerCount('error') === 0) fail(error);
    });
  });
}

/**
 * Returns a test for whether a handler has begun an answer of its own. A file, a view and a stream send their
 * headers only on a later tick, and a neighbour may hold any answer back, so `res.headersSent` cannot tell.
 */
export function watchOwnAnswer(res: Response, fail: (error: unknown) => void): () => boolean {
  const methods = res as unknown as Methods;
  const { on } = methods;
  let begun = 0;

  function watch(name: keyof Methods, yieldsToCallback = false): void {
    const original = methods[name];
    // V8 makes a function that is assigned straight to a property in its old generation, from where it would keep
    // the whole request alive until the next full collection. So it gets a name first.
    const watched: Method = (...args) => {
      const callback = args.at(-1);
      // With a callback the handler gets control back, and may answer in another way: it may only want the HTML.
      if (yieldsToCallback && typeof callback === 'function') {
        args[args.length - 1] = (...results: unknown[]): unknown => {
          begun -= 1;
          return (callback as Method)(...results);
        };
      }
      const result = original.apply(res, args);
      begun += 1;
      return result;
    };
    methods[name] = watched;
  }

  watch('sendFile', true);
  watch('render', true);
  watch('json');
  // The stock methods set `headersSent` at once, and not watching them speeds up the "small GET" load.
  if (methods.write !== NODES_OWN.write) watch('write');
  if (methods.end !== NODES_OWN.end) watch('end');
  if (!hasStockSend(res)) watch('send');
  const watchOn: Method = (event, listener) => {
    if (event === 'unpipe' || event === 'drain') begun += 1;
    if (event === 'unpipe') catchSourceError(res, fail);
    return on.call(res, event, listener);
  };
  methods.on = watchOn;
  return () => begun > 0;
}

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
    // It is named first for the reason given in `watchOwnAnswer`.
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
