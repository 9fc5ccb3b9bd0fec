// Leans on the outermost router clearing `req.next` just before it calls Express's final handler, and on that
// handler doing no more than log the error and destroy `req.socket` once the headers are sent.

import type { Request } from 'express';
import { watchProperty } from './watch';

const ignore = (): void => undefined;

/**
 * Calls `lastChance` whenever this request has passed all of the app's middleware, and Express is about to send its
 * HTML page. If that returns true, the request has its answer, and Express leaves it alone.
 */
export function beforeFinalHandler(req: Request, lastChance: () => boolean): void {
  const { socket } = req;
  const putSocket = (value: unknown): unknown =>
    Object.defineProperty(req, 'socket', { value, configurable: true, writable: true });

  watchProperty(req, 'next', {
    onSet(next) {
      if (next) return;
      // The router has cleared this too.
      req.baseUrl ||= '';
      if (!lastChance()) return;
      // The final handler would cut off a whole answer, or the next request's.
      putSocket(Object.create(socket, { destroy: { value: ignore } }));
      process.nextTick(putSocket, socket);
      // A late `res.sendFile` or `res.render` calls this without looking.
      req.next = ignore;
    },
  });
}
