// Relies on every response going through the methods of `res`, on `res.download` calling `res.sendFile`, and on a
// stream listening to the response for `unpipe` or `drain` before its first write.

import { ServerResponse } from 'node:http';
import type { Response } from 'express';
import { ignore } from '../support/values';
import { hasStockJson, hasStockSend } from './stock-methods';

type Method = (...args: unknown[]) => unknown;
type Methods = Record<'sendFile' | 'render' | 'json' | 'send' | 'write' | 'end' | 'on', Method>;

const NODES_OWN = ServerResponse.prototype as unknown as Methods;

/** `pipe` leaves its source's errors to the app, and one that nobody listens for ends the process. */
function catchSourceError(res: Response, fail: (error: unknown) => void): void {
  res.once('pipe', (source) => {
    source.once('error', (error) => {
      // `ignore` is this library's own listener, on a stream that the handler has also returned.
      if (source.listeners('error').every((listener) => listener === ignore)) fail(error);
    });
  });
}

/** Tells `onListener` the event of each listener that is added to the response from now on. */
function watchListeners(res: Response, onListener: (event: unknown) => void): void {
  const methods = res as unknown as Methods;
  const { on } = methods;
  if (on === NODES_OWN.on) {
    res.on('newListener', onListener);
    return;
  }
  // Middleware such as compression keeps some listeners to itself, so Node never announces them.
  const watchedOn: Method = (event, listener) => {
    onListener(event);
    return on.call(res, event, listener);
  };
  methods.on = watchedOn;
}

/**
 * Returns a test for whether a handler has begun a response of its own. A file, a view and a stream send their
 * headers only on a later tick, and other middleware may hold any response back, so `res.headersSent` cannot tell.
 */
export function watchOwnResponse(res: Response, fail: (error: unknown) => void): () => boolean {
  const methods = res as unknown as Methods;
  let responsesBegun = 0;

  /** With a callback the handler gets control back, and may respond in another way: it may only want the HTML. */
  function yieldingTo(callback: Method): Method {
    return (...results) => {
      responsesBegun -= 1;
      return callback(...results);
    };
  }

  function watch(name: keyof Methods): void {
    const original = methods[name];
    // V8 makes a function that is assigned straight to a property in its old generation, from where it would keep
    // the whole request alive until the next full collection. So it gets a name first.
    const watched: Method = (...args) => {
      const callback = args.at(-1);
      const mayHandBack = name === 'sendFile' || name === 'render';
      if (mayHandBack && typeof callback === 'function')
        args[args.length - 1] = yieldingTo(callback as Method);
      const result = original.apply(res, args);
      responsesBegun += 1;
      return result;
    };
    methods[name] = watched;
  }

  // The stock methods set `headersSent` at once. Each property that is added to `res` slows the "small GET" load, so
  // only those that other middleware has replaced are watched.
  const replaced: (keyof Methods)[] = [];
  if (methods.write !== NODES_OWN.write) replaced.push('write');
  if (methods.end !== NODES_OWN.end) replaced.push('end');
  if (!hasStockSend(res)) replaced.push('send');
  if (replaced.length > 0 || !hasStockJson(res)) replaced.push('json');

  watchListeners(res, (event) => {
    if (event === 'unpipe' || event === 'drain') responsesBegun += 1;
    if (event === 'unpipe') catchSourceError(res, fail);
  });
  watch('sendFile');
  watch('render');
  replaced.forEach(watch);
  return () => responsesBegun > 0;
}
