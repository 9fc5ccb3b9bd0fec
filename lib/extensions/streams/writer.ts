// Writes a response piece by piece, at the pace of its reader.

import { setImmediate } from 'node:timers/promises';
import type { Response } from 'express';
import { ignore } from '../../core/support/values';

/** Writes one piece. If the client has fallen behind, it gives a promise that resolves when the next piece may follow. */
export type Write = (piece: string | Uint8Array) => Promise<void> | undefined;

/** Makes the function that writes to a response. Its wait also ends when the connection closes. */
export function writerFor(res: Response): Write {
  let resume: () => void = ignore;
  let room: Promise<void> | undefined;
  res.on('drain', () => resume());
  res.once('close', () => resume());

  async function waitForRoom(): Promise<void> {
    if (!res.closed) await new Promise<void>((resolve) => (resume = resolve));
    // A socket can drain without a turn of the event loop, and a fast source would then starve all other requests.
    await setImmediate();
    room = undefined;
  }

  return function write(piece) {
    if (res.write(piece)) return undefined;
    room ??= waitForRoom();
    return room;
  };
}

/** Sets the headers of a response whose pieces are news, and must reach the client as they are written. */
export function setLiveHeaders(res: Response, type: string): void {
  res.setHeader('Content-Type', `${type}; charset=utf-8`);
  res.setHeader('X-Content-Type-Options', 'nosniff');
  // These ask `compression` and nginx not to hold anything back.
  res.setHeader('Cache-Control', 'no-store, no-transform');
  res.setHeader('X-Accel-Buffering', 'no');
}

/** As `writerFor`, but each piece is also pushed through middleware that buffers in spite of the headers. */
export function liveWriterFor(res: Response & { flush?: () => void }): Write {
  const write = writerFor(res);
  return (piece) => {
    const room = write(piece);
    res.flush?.();
    return room;
  };
}
