// Reads a response line by line, as it arrives.

import { ClientError } from './client-error.js';

export interface Line {
  readonly text: string;
  /** False for what follows the last line break of a stream, which may be half a line. */
  readonly isWhole: boolean;
}

/** Makes a function that takes each piece of a text, and gives the lines that it completes and what is left over. */
function lineSplitter(): (piece: string) => string[] {
  let unfinished = '';
  let endsInCr = false;
  return (piece) => {
    const isRestOfCrLf = endsInCr && piece.startsWith('\n');
    if (piece) endsInCr = piece.endsWith('\r');
    // Only the new piece is searched, so that a long line takes linear time.
    const [first = '', ...others] = piece.slice(isRestOfCrLf ? 1 : 0).split(/\r\n?|\n/);
    const lines = [unfinished + first, ...others];
    unfinished = lines.at(-1) ?? '';
    return lines;
  };
}

/**
 * Yields the lines of a stream whose protocol marks its own end, which `endMark` names. The caller leaves the loop at
 * that mark, so running out of lines throws `StreamCutOff`.
 */
export async function* readLines(
  { body, status }: Response,
  endMark: string,
  signal: AbortSignal | undefined,
): AsyncGenerator<Line, never> {
  const reader = body?.getReader();
  const decoder = new TextDecoder();
  const split = lineSplitter();
  let rest: string | undefined;
  let cause: unknown;

  /** Undefined at the end. A broken connection is an end too, and becomes the cause of `StreamCutOff`. */
  async function nextChunk(): Promise<Uint8Array | undefined> {
    const result = await reader?.read().catch((error: unknown) => {
      cause = error;
    });
    signal?.throwIfAborted();
    return result?.value;
  }

  try {
    for (let chunk = await nextChunk(); chunk; chunk = await nextChunk()) {
      const lines = split(decoder.decode(chunk, { stream: true }));
      rest = lines.pop();
      for (const text of lines) {
        yield { text, isWhole: true };
        signal?.throwIfAborted();
      }
    }
  } finally {
    // This tells the server to stop, when the caller leaves the loop early.
    reader?.cancel().catch(() => undefined);
  }
  if (rest) yield { text: rest, isWhole: false };
  signal?.throwIfAborted();
  throw new ClientError(
    { code: 'StreamCutOff', text: `The stream ended before its ${endMark}`, status },
    { cause },
  );
}
