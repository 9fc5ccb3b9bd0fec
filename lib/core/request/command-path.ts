import type { Request } from 'express';
import { errors, type ApiError } from '../errors/catalogue';

const MAX_LENGTH = 2048;
const ESCAPE = /%([\da-f]{2})/gi;

function refusal(reason: string): ApiError {
  return errors.InvalidRequest(`The command ${reason}`);
}

/** Undoes every layer of escapes, since a proxy or a handler may decode once more than Express does. */
function unescapeFully(text: string): string {
  const once = text.replace(ESCAPE, (_escape, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  return once === text ? text : unescapeFully(once);
}

/** Throws `InvalidRequest` for text that no URL can hold, or that has a segment which climbs. */
export function checkSegments(text: string): void {
  if (/\p{Cs}/u.test(text)) throw refusal('is not valid Unicode');
  if (/(?:^|\/)\.\.?(?:\/|$)/.test(text)) throw refusal('may not have . or .. as a segment');
}

/** `foo//bar baz/` as `foo/bar%20baz`. Throws `InvalidRequest` for a command that could mean anything but a path below the mount. */
export function commandPath(command: string): string {
  if (command.length > MAX_LENGTH) throw refusal(`is too long; the limit is ${MAX_LENGTH} characters`);
  const plain = unescapeFully(command);
  checkSegments(plain);
  // eslint-disable-next-line no-control-regex -- they are what is refused
  if (/[?#\\\x00-\x1f\x7f]/.test(plain))
    throw refusal('may not have ?, #, a backslash or a control character');
  const path = command.split('/').filter(Boolean).join('/');
  // Escapes that the command has already are kept, so that it reads as the same path would in a URL.
  return encodeURI(path).replace(/%25(?=[\da-f]{2})/gi, '%');
}

export function isAtRoot(req: Request): boolean {
  return /^\/*$/.test(req.path);
}
