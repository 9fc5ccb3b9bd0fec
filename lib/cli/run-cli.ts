import type { Application } from 'express';
import type { ApiError } from '../core/errors/catalogue';
import { logServerError } from '../core/log/log';
import { blankContext, failureOf } from '../core/formats/format';
import { fossilFormat } from '../core/formats/fossil';
import type { CliRun } from '../core/state/state';
import * as is from '../core/support/checks';
import { checkOptions, checkValue } from '../core/support/options';
import { safeGet } from '../core/support/values';
import { parseArguments } from './arguments';
import { commandsOf } from './commands';
import { exchange, type CliResult } from './exchange';
import { helpText } from './help';
import { planRequest, type PlannedRequest } from './plan';
import { print } from './print';
import { nearestCommands } from './suggestions';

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

/** An error in the default format, for an app that has none of the middlewares that would write it. */
function plainEnvelope(error: ApiError): string {
  const format = fossilFormat();
  const context = blankContext(error.status, Math.floor(Date.now() / 1000));
  const body = format.error(failureOf(error, format, ''), context);
  return `${JSON.stringify(body, undefined, '\t')}\n`;
}

/** Tries the likelier method first, and the other if that has no route. */
async function sendCommand(
  app: Application,
  mount: string,
  plan: PlannedRequest,
  flags: CliRun['flags'],
): Promise<CliResult> {
  const { url, input, fault } = plan;
  const attempt = (method: string, hasFallback: boolean): Promise<CliResult> => {
    const body = input ?? (method === 'POST' ? '{}' : undefined);
    return exchange(app, { method, mount, url, body }, { flags, fault, hasFallback });
  };
  if (fault) return attempt('GET', false);

  const likelierMethod = input === undefined ? 'GET' : 'POST';
  const first = await attempt(likelierMethod, true);
  if (first.routed) return first;
  first.response.resume();
  return attempt(likelierMethod === 'GET' ? 'POST' : 'GET', false);
}

/** Prints the body to standard output. Warnings that the format has no place for go to standard error. */
async function printResponse({ response, run }: CliResult): Promise<void> {
  const warnings = response.headers['x-envelope-warnings'];
  if (warnings) console.error(`Warnings: ${String(warnings)}`);
  await print(response, run.sendsEvents);
}

function printSuggestions(app: Application, mount: string, words: readonly string[]): void {
  if (words.length === 0) return;
  const nearest = nearestCommands(commandsOf(app, mount), words);
  if (nearest.length > 0) console.error(`Did you mean: ${nearest.join(', ')}`);
}

function exitStatusOf({ response, run }: CliResult): number {
  const hasFailed = run.outcome === 'failed' || (response.statusCode ?? 500) >= 400;
  return hasFailed ? 1 : 0;
}

/**
 * Runs one command of an Express app in this process, prints the response, and resolves to the exit status.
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
    const result = await sendCommand(app, mount, plan, line.flags);
    if (plan.fault && result.run.outcome !== 'failed') {
      result.response.resume();
      await print([plainEnvelope(plan.fault)]);
      return 1;
    }
    await printResponse(result);
    if (result.run.isUnknown) printSuggestions(app, mount, line.words);
    return exitStatusOf(result);
  } catch (error) {
    logServerError('express-envelope: the answer is incomplete', error, []);
    return 1;
  }
}
