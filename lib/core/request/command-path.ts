import type { Request } from 'express';
import { errors, type ApiError } from '../errors/catalogue';

const MAX_LENGTH = 2048;
const ESCAPE = /%([\da-f]{2})/gi;

function badCommand(reason: string): ApiError {
  return errors.InvalidRequest(`The command ${reason}`);
}

/** Undoes every layer of escapes, since a proxy or a handler may decode unescapedOnce more than Express does. */
function unescapeFully(command: string): string {
  const unescapedOnce = command.replace(ESCAPE, (_escape, hex: string) =>
    String.fromCharCode(parseInt(hex, 16)),
  );
  return unescapedOnce === command ? command : unescapeFully(unescapedOnce);
}

/** Throws `InvalidRequest` for a command that no URL can hold, or that has `.` or `..` as a segment. */
export function checkSegments(command: string): void {
  if (/\p{Cs}/u.test(command)) throw badCommand('is not valid Unicode');
  if (/(?:^|\/)\.\.?(?:\/|$)/.test(command)) throw badCommand('may not have . or .. as a segment');
}

/** Turns `foo//bar baz/` into `foo/bar%20baz`. Throws `InvalidRequest` for a command that could mean anything but a path below the mount. */
export function commandPath(command: string): string {
  if (command.length > MAX_LENGTH) throw badCommand(`is too long; the limit is ${MAX_LENGTH} characters`);
  const unescaped = unescapeFully(command);
  checkSegments(unescaped);
  // eslint-disable-next-line no-control-regex -- they are what is rejected
  if (/[?#\\\x00-\x1f\x7f]/.test(unescaped))
    throw badCommand('may not have ?, #, a backslash or a control character');
  const path = command.split('/').filter(Boolean).join('/');
  // Escapes that the command has already are kept, so that it reads as the same path would in a URL.
  return encodeURI(path).replace(/%25(?=[\da-f]{2})/gi, '%');
}

/** Whether the request is for the mount path itself, with nothing after it. */
export function isAtRoot(req: Request): boolean {
  return /^\/*$/.test(req.path);
}
