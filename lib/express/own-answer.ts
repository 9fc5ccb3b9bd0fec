// Leans on `res.download` calling `res.sendFile`, and on whatever streams into a response listening to it for
// `unpipe` or `drain` before its first write.

import type { Response } from 'express';

type Method = (...args: unknown[]) => unknown;
type Methods = Record<'sendFile' | 'render' | 'on', Method>;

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
 * headers only on a later tick, so `res.headersSent` cannot tell.
 */
export function watchOwnAnswer(res: Response, fail: (error: unknown) => void): () => boolean {
  const methods = res as unknown as Methods;
  const { sendFile, render, on } = methods;
  let begun = 0;

  function begin(original: Method, args: unknown[]): unknown {
    const callback = args.at(-1);
    // With a callback the handler gets control back, and may answer in another way: it may only want the HTML.
    if (typeof callback === 'function') {
      args[args.length - 1] = (...results: unknown[]): unknown => {
        begun -= 1;
        return (callback as Method)(...results);
      };
    }
    const result = original.apply(res, args);
    begun += 1;
    return result;
  }

  // V8 makes a function that is assigned straight to a property in its old generation, from where it would keep the
  // whole request alive until the next full collection. So each gets a name first.
  const watchSendFile: Method = (...args) => begin(sendFile, args);
  const watchRender: Method = (...args) => begin(render, args);
  const watchOn: Method = (event, listener) => {
    if (event === 'unpipe' || event === 'drain') begun += 1;
    if (event === 'unpipe') catchSourceError(res, fail);
    return on.call(res, event, listener);
  };
  methods.sendFile = watchSendFile;
  methods.render = watchRender;
  methods.on = watchOn;
  return () => begun > 0;
}
