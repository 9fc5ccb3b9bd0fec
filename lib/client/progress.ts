import { ClientError } from './client-error.js';
import { badResponse, isObject, parseJson } from './response.js';

/** One line of NethServer's event protocol: the header, a step that is running or done, or the status. */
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

/** Yields each line as it arrives. Only a last line that says "success" ends it without an error. */
export async function* readProgress(
  response: Response,
  signal?: AbortSignal,
): AsyncGenerator<ProgressLine, void> {
  const { status } = response;
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = '';
  let action = 'its start';
  let cause: unknown;
  try {
    for (let ended = false; !ended;) {
      const chunk = await reader?.read().catch((error: unknown) => void (cause = error));
      signal?.throwIfAborted();
      ended = chunk?.done ?? true;
      const texts = (rest + (chunk?.value ?? '')).split('\n');
      rest = ended ? '' : (texts.pop() ?? '');
      for (const text of texts.filter((candidate) => candidate.trim())) {
        const value = parseJson(text);
        if (!isObject(value)) {
          if (ended) break;
          throw badResponse(response, 'a JSON object on each line', text.slice(0, 200));
        }
        const line = value as unknown as ProgressLine;
        action = line.action ?? action;
        yield line;
        if (line.status === 'success') return;
        if (line.status)
          throw new ClientError({ code: 'EventFailed', text: `${line.event} failed at ${action}`, status });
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
