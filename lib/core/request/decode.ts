import { isAscii, isUtf8 } from 'node:buffer';
import { TextDecoder } from 'node:util';
import { errors, type ApiError } from '../errors/catalogue';
import { shorten } from '../support/values';

/** Byte-order marks in hex, and the encodings that they name. One of UTF-32's marks starts like UTF-16's. */
const MARKS = [
  ['fffe0000', 'utf-32'],
  ['0000feff', 'utf-32'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
  ['efbbbf', 'utf-8'],
] as const;

function markedEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('hex', 0, 4);
  return MARKS.find(([mark]) => start.startsWith(mark))?.[1];
}

function invalidIn(encoding: string): ApiError {
  return errors.InvalidRequest(
    `The body is not valid ${encoding.toUpperCase()}; save it as UTF-8, or declare its real encoding`,
  );
}

function decodeUtf8(bytes: Buffer): string {
  if (bytes[0] === 0 || bytes[1] === 0) {
    throw errors.InvalidRequest(
      'The body looks like UTF-16 or UTF-32 without a byte-order mark; save it as UTF-8',
    );
  }
  if (!isUtf8(bytes)) throw invalidIn('utf-8');
  const decoded = bytes.toString();
  const hasByteOrderMark = decoded.charCodeAt(0) === 0xfeff;
  return hasByteOrderMark ? decoded.slice(1) : decoded;
}

function decoderFor(encoding: string): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal: true });
  } catch {
    const message = `The encoding ${shorten(encoding, 40).toUpperCase()} is not supported; use UTF-8`;
    throw errors.InvalidRequest(message, { status: 415 });
  }
}

/** Decodes by the byte-order mark, else the declared charset, else as UTF-8. Bad bytes throw, and are never U+FFFD. */
export function decodeText(bytes: Buffer, charset: string | undefined): string {
  let encoding = markedEncoding(bytes) ?? charset ?? 'utf-8';
  if (encoding === 'utf-8' || encoding === 'utf8') return decodeUtf8(bytes);
  // TextDecoder reads ASCII as Windows-1252, and unmarked UTF-16 as little-endian.
  if (/^(?:us-)?ascii$/.test(encoding) && !isAscii(bytes)) throw invalidIn(encoding);
  if (encoding === 'utf-16' && bytes[0] === 0) encoding = 'utf-16be';

  const decoder = decoderFor(encoding);
  try {
    // Streaming avoids a shortcut in some Node versions that misreads Windows-1252's euro sign and quotes.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    throw invalidIn(encoding);
  }
}
