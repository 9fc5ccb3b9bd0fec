import { ClientError } from './client-error.js';
import { isObject } from './error-formats.js';
import { readLines } from './lines.js';
import { badResponse, parseJson } from './response.js';

/**
 * One line of a progress stream, in NethServer's event protocol: the header, a step that is running or done, or
 * the final status.
 */
export interface ProgressLine {
  readonly event: string;
  readonly pid: number;
  readonly steps?: number;
  readonly args?: string;
  readonly step?: number;
  readonly action?: string;
  readonly state?: 'running' | 'done';
  readonly progress?: string;
  readonly time?: string;
  readonly exit?: number;
  readonly status?: 'success' | 'failed';
}

/** Undefined for a line that is not a JSON object. */
function parseLine(json: string): ProgressLine | undefined {
  const value = parseJson(json);
  return isObject(value) ? (value as unknown as ProgressLine) : undefined;
}

function eventFailed({ event }: ProgressLine, lastAction: string, status: number): ClientError {
  return new ClientError({ code: 'EventFailed', text: `${event} failed at ${lastAction}`, status });
}

/** Yields each line as it arrives. Only a last line that says "success" ends it without an error. */
export async function* readProgress(
  response: Response,
  signal?: AbortSignal,
): AsyncGenerator<ProgressLine, void> {
  let lastAction = 'its start';
  for await (const { text, isWhole } of readLines(response, 'status line', signal)) {
    const line = parseLine(text);
    if (!line) {
      // Half a line at the very end is no bad response: the stream was cut off, which `readLines` throws next.
      const isMalformed = isWhole && text.trim() !== '';
      if (isMalformed) throw badResponse(response, 'a JSON object on each line', text.slice(0, 200));
      continue;
    }
    lastAction = line.action ?? lastAction;
    yield line;
    if (line.status === 'success') return;
    if (line.status) throw eventFailed(line, lastAction, response.status);
  }
}
