import { ignore, safeGet } from '../core/support/values';

/**
 * Writes to standard output, and resolves when all has left the process. If the reader goes, the rest is
 * still taken and dropped, so that the command runs to its end. Only output that `mayBeEndless` is given up.
 */
export async function print(
  chunks: AsyncIterable<Buffer> | readonly string[],
  mayBeEndless = false,
): Promise<void> {
  const { stdout } = process;
  // A failed write is reported to its callback and then emitted, which would be fatal without a listener.
  stdout.on('error', ignore);
  let hasReader = true;
  for await (const chunk of chunks) {
    if (!hasReader) continue;
    const error = await new Promise<Error | null | undefined>((resolve) => stdout.write(chunk, resolve));
    if (safeGet(error, 'code') === 'EPIPE') hasReader = false;
    else if (error) throw error;
    if (!hasReader && mayBeEndless) return;
  }
  if (hasReader) stdout.off('error', ignore);
}
