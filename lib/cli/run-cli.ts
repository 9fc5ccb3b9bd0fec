import type { Application } from 'express';
import type { ApiError } from '../core/errors/catalogue';
import { logFault } from '../core/log/log';
import { blankContext, failureOf } from '../core/formats/format';
import { fossilFormat } from '../core/formats/fossil';
import type { CliRun } from '../core/state/state';
import * as is from '../core/support/checks';
import { checkOptions, checkValue } from '../core/support/options';
import { ignore, safeGet } from '../core/support/values';
import { parseArguments } from './arguments';
import { commandsOf, nearestCommands } from './commands';
import { exchange, type Answer } from './exchange';
import { helpText } from './help';
import { planRequest, type PlannedRequest } from './plan';

/**
 * Writes to standard output, and resolves when all has left the process. If the reader goes, the rest is
 * still taken and dropped, so that the command runs to its end.
 */
async function print(chunks: AsyncIterable<Buffer> | readonly string[]): Promise<void> {
  const { stdout } = process;
  // A failed write is reported to its callback and then emitted, which would be fatal without a listener.
  stdout.on('error', ignore);
  let hasReader = true;
  for await (const chunk of chunks) {
    if (!hasReader) continue;
    const error = await new Promise<Error | null | undefined>((resolve) => stdout.write(chunk, resolve));
    if (safeGet(error, 'code') === 'EPIPE') hasReader = false;
    else if (error) throw error;
  }
  if (hasReader) stdout.off('error', ignore);
}

export interface RunCliOptions {
  /** The command words, then the options. Default: `process.argv.slice(2)`. */
  argv?: readonly string[];
  /** The path where the API is mounted. Default: `'/json'`. */
  mount?: string;
}

const checks: is.Checks<RunCliOptions> = {
  argv: is.listOf(is.string.test, 'an array of strings'),
  mount: is.matching(/^\/[\w.~%/@:+-]*$/, "a path such as '/json'"),
};

const anApp: is.Check = {
  expected: 'an Express app, not a router or a server',
  test: (value) => typeof value === 'function' && typeof safeGet(value, 'listen') === 'function',
};

/** A fault in the default format, for an app that has none of the middlewares that would write it. */
function plainEnvelope(fault: ApiError): string {
  const format = fossilFormat();
  const context = blankContext(fault.status, Math.floor(Date.now() / 1000));
  const body = format.error(failureOf(fault, format, ''), context);
  return `${JSON.stringify(body, undefined, '\t')}\n`;
}

/** Tries the likelier method first, and the other if that has no route. */
async function ask(
  app: Application,
  mount: string,
  plan: PlannedRequest,
  flags: CliRun['flags'],
): Promise<Answer> {
  const { url, input, fault } = plan;
  const attempt = (method: string, hasFallback: boolean): Promise<Answer> => {
    const body = input ?? (method === 'POST' ? '{}' : undefined);
    return exchange(app, { method, mount, url, body }, { flags, fault, hasFallback });
  };
  if (fault) return attempt('GET', false);
  const first = await attempt(input === undefined ? 'GET' : 'POST', true);
  if (first.routed) return first;
  first.response.resume();
  return attempt(input === undefined ? 'POST' : 'GET', false);
}

/**
 * Runs one command of an Express app in this process, prints the answer, and resolves to the exit status.
 *
 * @example
 * process.exitCode = await runCli(app, { mount: '/json' });
 */
export async function runCli(app: Application, options: RunCliOptions = {}): Promise<number> {
  checkValue('runCli', 'its first argument', app, anApp);
  checkOptions('runCli', options, checks);
  const mount = (options.mount ?? '/json').replace(/\/$/, '');
  const line = parseArguments(options.argv ?? process.argv.slice(2));
  if (line.options.has('help')) {
    await print([helpText(commandsOf(app, mount), line.words)]);
    return 0;
  }

  const plan = await planRequest(line);
  try {
    const { response, run } = await ask(app, mount, plan, line.flags);
    if (plan.fault && run.outcome !== 'failed') {
      response.resume();
      await print([plainEnvelope(plan.fault)]);
      return 1;
    }
    const warnings = response.headers['x-envelope-warnings'];
    if (warnings) console.error(`Warnings: ${String(warnings)}`);
    await print(response);
    const nearest =
      run.isUnknown && line.words.length > 0 ? nearestCommands(commandsOf(app, mount), line.words) : [];
    if (nearest.length > 0) console.error(`Did you mean: ${nearest.join(', ')}`);
    return run.outcome === 'failed' || (response.statusCode ?? 500) >= 400 ? 1 : 0;
  } catch (error) {
    logFault('express-envelope: the answer is incomplete', error, []);
    return 1;
  }
}
