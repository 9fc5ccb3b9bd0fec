import type { ServerResponse } from 'node:http';
import { setImmediate } from 'node:timers/promises';
import type { Response } from 'express';
import { errors } from '../core/errors/catalogue';
import { raise } from '../core/response/raise';
import { aResponse } from '../core/response/reply';
import { abortControllerOf, stateOf } from '../core/state/state';
import * as is from '../core/support/checks';
import { checkOptions, checkValue } from '../core/support/options';
import { safeGet } from '../core/support/values';

export interface ProgressStep {
  readonly action: string;
  /** Does the work, and throws or rejects if it fails. The signal aborts on a disconnect or a deadline. */
  readonly run: (signal: AbortSignal) => unknown;
}

export interface StreamProgressOptions {
  /** The event's name, repeated on every line. */
  event: string;
  /** Run one after the other. */
  steps: readonly ProgressStep[];
  /** Sent in the first line. Default: `''`. */
  args?: string;
}

type Status = 'success' | 'failed';

const checks: is.Checks<StreamProgressOptions> = {
  event: is.name,
  steps: is.listOf(
    (step) => is.name.test(safeGet(step, 'action')) && is.func.test(safeGet(step, 'run')),
    'an array of { action, run }',
  ),
  args: is.string,
};

/** Returns a function that sends one line, and resolves when the next may follow. */
function openStream(res: Response): (line: object) => Promise<void> {
  res.setHeader('Content-Type', 'application/x-ndjson; charset=utf-8');
  res.setHeader('X-Content-Type-Options', 'nosniff');
  // These ask `compression` and nginx not to hold lines back.
  res.setHeader('Cache-Control', 'no-store, no-transform');
  res.setHeader('X-Accel-Buffering', 'no');

  let resume = (): void => undefined;
  res.on('drain', () => resume());
  res.once('close', () => resume());

  return async (line) => {
    const hasRoom = res.write(`${JSON.stringify(line)}\n`);
    (res as { flush?: () => void }).flush?.();
    if (!hasRoom && !res.closed) await new Promise<void>((resolve) => (resume = resolve));
    // Node sends on a later tick, which a step that blocks would hold up.
    await setImmediate();
  };
}

async function runSteps(res: Response, { event, steps, args = '' }: StreamProgressOptions): Promise<Status> {
  const { signal } = abortControllerOf(res);
  const { pid } = process;
  const send = openStream(res);
  let status: Status = 'success';

  await send({ steps: steps.length, pid, args, event });
  for (const [index, item] of steps.entries()) {
    const { action } = item;
    const step = index + 1;
    await send({ step, pid, action, event, state: 'running' });
    const startedAt = performance.now();
    try {
      signal.throwIfAborted();
      await item.run(signal);
    } catch (cause) {
      status = 'failed';
      const isDisconnect = res.closed && (cause === signal.reason || safeGet(cause, 'name') === 'AbortError');
      if (!isDisconnect)
        raise(errors.EventFailed(`${action} failed in ${event}`, { cause }), res, { isSettled: true });
    }
    const progress = (step / steps.length).toFixed(2);
    const time = ((performance.now() - startedAt) / 1000).toFixed(6);
    const exit = status === 'failed' ? 1 : 0;
    await send({ progress, time, exit, event, state: 'done', step, pid, action });
    if (status === 'failed') break;
  }
  await send({ pid, status, event });
  res.end();
  return status;
}

/**
 * Runs steps, and streams NethServer's event protocol as they go. Resolves to the last line's status.
 * A step's error goes to the log, not to the client.
 *
 * @example
 * streamProgress(res, { event: 'host-save', steps: [{ action: 'S10write', run: writeFiles }] });
 */
export function streamProgress(res: ServerResponse, options: StreamProgressOptions): Promise<Status> {
  checkValue('streamProgress', 'its first argument', res, aResponse);
  checkOptions('streamProgress', options, checks, ['event', 'steps']);
  if (stateOf(res as Response).ending.timeout) return Promise.resolve('failed');
  if (res.headersSent) throw new Error('streamProgress: the response has already been sent');
  return runSteps(res as Response, options);
}
