import { ClientError } from './client-error.js';
import type { ClientOptions } from './options.js';

const LONGEST_PAUSE = 60_000;

function pause(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    signal?.addEventListener('abort', end);
  });
}

/** Repeats an attempt while its error is temporary. A server that asks for a longer pause gets no retry. */
export async function withRetries<T>(
  attempt: () => Promise<T>,
  { retries = 0, retryDelay = 250 }: ClientOptions,
  signal: AbortSignal | undefined,
): Promise<T> {
  for (let tries = 0; ; tries += 1) {
    signal?.throwIfAborted();
    try {
      return await attempt();
    } catch (error) {
      signal?.throwIfAborted();
      if (!(error instanceof ClientError && error.temporary && tries < retries)) throw error;
      const asked = error.retryAfter ?? 0;
      if (asked > LONGEST_PAUSE) throw error;
      const backoff = Math.min(retryDelay * 2 ** tries, LONGEST_PAUSE) * (0.5 + Math.random() / 2);
      await pause(asked + backoff, signal);
    }
  }
}
