import { isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { isApiError } from '../core/errors/base-error';
import { errors, type ApiError } from '../core/errors/catalogue';
import { describeSyntaxError } from '../core/support/json-syntax';
import { checkSegments, commandPath } from '../core/request/command-path';
import { decodeText } from '../core/request/decode';
import { getOwn, safeGet, shorten, typeName } from '../core/support/values';
import type { CommandLine } from './arguments';

/** The request that a command line stands for. */
export interface PlannedRequest {
  /** The path below the mount, and the query. */
  readonly url: string;
  /** The JSON text from `--json-input`. */
  readonly input?: string;
  /** Why the command cannot run. The request then only has the app write this in its own format. */
  readonly fault?: ApiError;
}

/** The options that say how to print a response, and so apply to a command that cannot run too. */
const PRINT_OPTIONS = ['indent', 'jsonp', 'requestId'];

async function readBytes(file: string): Promise<Buffer> {
  try {
    return await (file === '-' ? buffer(process.stdin) : readFile(file));
  } catch (cause) {
    const message = `Could not read ${shorten(file, 200)}: ${String(safeGet(cause, 'code'))}`;
    // This is the caller's mistake, so it gets a status that is not logged.
    throw errors.FileOpenFailed(message, { status: 400, cause });
  }
}

/** Reads the file of `--json-input`, and throws unless it holds JSON. */
async function readInput(file: string): Promise<string> {
  const bytes = await readBytes(file);
  // Any JSON in UTF-16 has a zero byte. `decodeText` then decodes it, or says what is wrong.
  const mayBeUtf16 = bytes.includes(0);
  if (!isUtf8(bytes) && !mayBeUtf16) {
    throw errors.InvalidRequest(
      'The input is not valid UTF-8. Its encoding is probably Windows-1252, which Windows calls ANSI; ' +
        'save the file again with the encoding UTF-8, or convert it with iconv -f windows-1252 -t utf-8',
    );
  }
  const json = decodeText(bytes, undefined);
  const syntaxError = describeSyntaxError(json);
  if (syntaxError) throw errors.InvalidRequest(syntaxError);
  return json;
}

/** Words are taken literally. Only the first is split at slashes, so a later one can be a name with a slash. */
function pathOfWords([first = '', ...others]: readonly string[]): string {
  if (others.includes('')) throw errors.InvalidRequest('The command has an empty word');
  const segments = [...first.split('/').filter(Boolean), ...others];
  checkSegments(segments.join('/'));
  // Express matches a route before it decodes, so what a path may hold as it is, such as @, is not escaped.
  return segments.map((segment) => encodeURI(segment).replace(/[/?#]/g, encodeURIComponent)).join('/');
}

/** The command is in the words, or else in `--command`, or else in the input's `command` property. */
function pathOf({ words, options }: CommandLine, input: string | undefined): string {
  if (words.length > 0) return pathOfWords(words);
  const command = options.get('command') ?? getOwn(JSON.parse(input ?? '{}'), 'command') ?? '';
  if (typeof command === 'string') return commandPath(command);
  throw errors.InvalidRequest(`command must be a string, not ${typeName(command)}`);
}

function queryStringOf({ earlier, options }: CommandLine, isWanted: (name: string) => boolean): string {
  const pairs = [...earlier, ...options].filter(([name]) => isWanted(name)) as [string, string][];
  const query = new URLSearchParams(pairs).toString();
  return query && `?${query}`;
}

/** Turns a command line into a request. A mistake in it is returned, so that the app can write it. */
export async function planRequest(line: CommandLine): Promise<PlannedRequest> {
  try {
    if (line.problem) throw errors.InvalidRequest(line.problem);
    const file = line.options.get('json-input');
    const input = file === undefined ? undefined : await readInput(file);
    const query = queryStringOf(line, (name) => name !== 'json-input');
    return { url: `/${pathOf(line, input)}${query}`, input };
  } catch (error) {
    if (!isApiError(error)) throw error;
    const query = queryStringOf(line, (name) => PRINT_OPTIONS.includes(name));
    return { url: `/${query}`, fault: error };
  }
}
