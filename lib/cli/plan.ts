import { isUtf8 } from 'node:buffer';
import { readFile } from 'node:fs/promises';
import { buffer } from 'node:stream/consumers';
import { isApiError } from '../core/errors/base-error';
import { errors, type ApiError } from '../core/errors/catalogue';
import { describeJsonFault } from '../core/support/json-fault';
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

/** The options that say how to print an answer, and so apply to a fault too. */
const PRESENTATION = ['indent', 'jsonp', 'requestId'];

async function readInput(file: string): Promise<string> {
  let bytes: Buffer;
  try {
    bytes = await (file === '-' ? buffer(process.stdin) : readFile(file));
  } catch (cause) {
    const text = `Could not read ${shorten(file, 200)}: ${String(safeGet(cause, 'code'))}`;
    // The caller's mistake, so it gets a status that is not logged.
    throw errors.FileOpenFailed(text, { status: 400, cause });
  }
  // UTF-16 has a zero byte in any JSON, and `decodeText` reads or names that.
  if (!isUtf8(bytes) && !bytes.includes(0)) {
    throw errors.InvalidRequest(
      'The input is not valid UTF-8. Its encoding is probably Windows-1252, which Windows calls ANSI; ' +
        'save the file again with the encoding UTF-8, or convert it with iconv -f windows-1252 -t utf-8',
    );
  }
  const text = decodeText(bytes, undefined);
  const fault = describeJsonFault(text);
  if (fault) throw errors.InvalidRequest(fault);
  return text;
}

/** Words are text, never escapes. Only the first may be a path, so a later one can be a name with a slash. */
function pathOfWords([first = '', ...others]: readonly string[]): string {
  if (others.includes('')) throw errors.InvalidRequest('The command has an empty word');
  const segments = [...first.split('/').filter(Boolean), ...others];
  checkSegments(segments.join('/'));
  // Express matches a route before it decodes, so what a path may hold as it is, such as @, is not escaped.
  return segments.map((segment) => encodeURI(segment).replace(/[/?#]/g, encodeURIComponent)).join('/');
}

function pathOfField(command: unknown): string {
  if (typeof command === 'string') return commandPath(command);
  throw errors.InvalidRequest(`command must be a string, not ${typeName(command)}`);
}

function searchOf({ earlier, options }: CommandLine, isWanted: (name: string) => boolean): string {
  const pairs = [...earlier, ...options].filter(([name]) => isWanted(name)) as [string, string][];
  const query = new URLSearchParams(pairs).toString();
  return query && `?${query}`;
}

export async function planRequest(line: CommandLine): Promise<PlannedRequest> {
  const { words, options, problem } = line;
  try {
    if (problem) throw errors.InvalidRequest(problem);
    const file = options.get('json-input');
    const input = file === undefined ? undefined : await readInput(file);
    const path = words.length
      ? pathOfWords(words)
      : pathOfField(options.get('command') ?? getOwn(JSON.parse(input ?? '{}'), 'command') ?? '');
    return { url: `/${path}${searchOf(line, (name) => name !== 'json-input')}`, input };
  } catch (fault) {
    if (!isApiError(fault)) throw fault;
    return { url: `/${searchOf(line, (name) => PRESENTATION.includes(name))}`, fault };
  }
}
