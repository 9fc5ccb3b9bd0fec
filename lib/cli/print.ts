import { peek } from '../support/values';

const ignore = (): void => undefined;

/** Writes to standard output, and resolves when all has left the process, or when the reader has gone. */
export async function print(chunks: AsyncIterable<Buffer> | readonly string[]): Promise<void> {
  const { stdout } = process;
  // A failed write is reported to its callback and then emitted, which would be fatal without a listener.
  stdout.on('error', ignore);
  for await (const chunk of chunks) {
    const error = await new Promise<Error | null | undefined>((resolve) => stdout.write(chunk, resolve));
    if (peek(error, 'code') === 'EPIPE') return;
    if (error) throw error;
  }
  stdout.off('error', ignore);
}
