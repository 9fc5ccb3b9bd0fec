import type { Response } from 'express';
import { stateOf } from './state';

/** The request's one `AbortController`. It aborts when the client goes before the answer is complete. */
export function aborterOf(res: Response): AbortController {
  const state = stateOf(res);
  if (!state.aborter) {
    const aborter = (state.aborter = new AbortController());
    res.once('close', () => {
      if (!res.writableEnded) aborter.abort();
    });
  }
  if (res.closed) state.aborter.abort();
  return state.aborter;
}
