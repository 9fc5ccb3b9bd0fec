// Recognises the kinds of stream that a handler may return, and lets the rest treat them alike.

import { finished, PassThrough, Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import { ignore } from '../../core/support/values';

/** A Node stream, which may be of an older kind that can be neither iterated nor destroyed. */
type NodeStream = Pick<Readable, 'pipe' | 'on'> & Partial<Readable>;

export type Stream = NodeStream | ReadableStream;

/** `instanceof` would load Node's web streams for every app, and miss the classes of another realm. */
const tagOf = (value: unknown): unknown =>
  (value as { [Symbol.toStringTag]?: unknown } | null | undefined)?.[Symbol.toStringTag];

function isNodeStream(value: unknown): value is NodeStream {
  const candidate = value as Partial<NodeStream> | null | undefined;
  return typeof candidate?.pipe === 'function' && typeof candidate.on === 'function';
}

export function isStream(value: unknown): value is Stream {
  return isNodeStream(value) || tagOf(value) === 'ReadableStream';
}

export function isBlob(value: unknown): value is Blob {
  const tag = tagOf(value);
  return (tag === 'Blob' || tag === 'File') && typeof (value as Partial<Blob>).stream === 'function';
}

/** Frees what a stream holds, such as a file or a database's cursor. */
export function closeStream(stream: Stream): void {
  if (isNodeStream(stream)) {
    stream.on('error', ignore);
    stream.destroy?.();
  } else {
    stream.cancel().catch(ignore);
  }
}

/**
 * Pipes a stream of another library, such as archiver's, into one of Node's own. `Readable.wrap` would lose the last
 * pieces of a source that closes right after its end.
 */
function pipedCopyOf(source: NodeStream): Readable {
  const copy = new PassThrough({ objectMode: true, highWaterMark: 1 });
  copy.once('close', () => closeStream(source));
  finished(source as Readable, { writable: false }, (error) => {
    if (error) copy.destroy(error);
  });
  if (source.destroyed) return copy.destroy(new Error('The stream was closed before it could be sent'));
  source.pipe(copy);
  return copy;
}

/** Any kind of stream as one of Node's own. Destroying that closes the source. */
export function readableOf(
  source: Stream,
  webOptions?: { objectMode: true; highWaterMark: number },
): Readable {
  if (source instanceof Readable) return source;
  return isNodeStream(source) ? pipedCopyOf(source) : Readable.fromWeb(source, webOptions);
}
