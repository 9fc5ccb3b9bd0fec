import type { Response } from 'express';
import { stateOf } from './state';

/** The request's one `AbortController`. It aborts when the client goes before the answer is complete. */
export function aborterOf(res: Response): AbortController {
  const state = stateOf(res);
  if (!state.ending.aborter) {
    const aborter = (state.ending.aborter = new AbortController());
    res.once('close', () => {
      if (!res.writableEnded) aborter.abort();
    });
  }
  if (res.closed) state.ending.aborter.abort();
  return state.ending.aborter;
}
