import { ClientError } from './client-error.js';
import { isObject } from './error-formats.js';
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

const hasContent = (line: string): boolean => line.trim() !== '';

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
  const { status } = response;
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let unfinishedLine = '';
  let lastAction = 'its start';
  let cause: unknown;
  let hasEnded = false;
  try {
    while (!hasEnded) {
      // A broken connection ends the stream, and becomes the cause of `StreamCutOff`.
      const chunk = await reader?.read().catch((error: unknown) => {
        cause = error;
      });
      signal?.throwIfAborted();
      hasEnded = chunk?.done ?? true;
      const jsonLines = (unfinishedLine + (chunk?.value ?? '')).split('\n');
      unfinishedLine = hasEnded ? '' : (jsonLines.pop() ?? '');
      for (const json of jsonLines.filter(hasContent)) {
        const line = parseLine(json);
        // Half a line at the very end means that the stream was cut off.
        if (!line && hasEnded) break;
        if (!line) throw badResponse(response, 'a JSON object on each line', json.slice(0, 200));
        lastAction = line.action ?? lastAction;
        yield line;
        if (line.status === 'success') return;
        if (line.status) throw eventFailed(line, lastAction, status);
        signal?.throwIfAborted();
      }
    }
  } finally {
    // This tells the server to stop, when the caller leaves the loop early.
    reader?.cancel().catch(() => undefined);
  }
  throw new ClientError(
    { code: 'StreamCutOff', text: 'The stream ended before its status line', status },
    { cause },
  );
}
