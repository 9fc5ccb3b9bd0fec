import type { ServerResponse } from 'node:http';
import { setImmediate } from 'node:timers/promises';
import type { Response } from 'express';
import { errors } from '../../core/errors/catalogue';
import { raise } from '../../core/response/raise';
import { aResponse } from '../../core/response/reply';
import { abortControllerOf, stateOf } from '../../core/state/state';
import * as is from '../../core/support/checks';
import { checkOptions, checkValue } from '../../core/support/options';
import { safeGet } from '../../core/support/values';
import { liveWriterFor, setLiveHeaders } from './writer';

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

const PROGRESS_TYPE = 'application/x-ndjson';

type SendLine = (line: object) => Promise<void>;

/** Returns a function that sends one line, and resolves when the next may follow. */
function lineSender(res: Response): SendLine {
  const write = liveWriterFor(res);
  return async (line) => {
    await write(`${JSON.stringify(line)}\n`);
    // Node sends on a later tick, which a step that blocks would hold up.
    await setImmediate();
  };
}

function isDisconnect(error: unknown, res: Response, signal: AbortSignal): boolean {
  return res.closed && (error === signal.reason || safeGet(error, 'name') === 'AbortError');
}

/** Runs one step. Its error goes to the log, unless it only says that the client has gone. */
async function runStep(step: ProgressStep, event: string, res: Response): Promise<Status> {
  const { signal } = abortControllerOf(res);
  try {
    signal.throwIfAborted();
    await step.run(signal);
    return 'success';
  } catch (cause) {
    const error = errors.EventFailed(`${step.action} failed in ${event}`, { cause });
    if (!isDisconnect(cause, res, signal)) raise(error, res, { isSettled: true });
    return 'failed';
  }
}

async function runSteps(res: Response, { event, steps, args = '' }: StreamProgressOptions): Promise<Status> {
  const { pid } = process;
  const send = lineSender(res);
  let status: Status = 'success';

  await send({ steps: steps.length, pid, args, event });
  for (const [index, current] of steps.entries()) {
    const { action } = current;
    const step = index + 1;
    await send({ step, pid, action, event, state: 'running' });
    const startedAt = performance.now();
    status = await runStep(current, event, res);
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
  setLiveHeaders(res as Response, PROGRESS_TYPE);
  if (res.req.method !== 'HEAD') return runSteps(res as Response, options);
  // HEAD must change nothing. No step has run, so the caller must not take this for a success.
  res.end();
  return Promise.resolve('failed');
}
