import { peek, shorten, typeName, unicodeEscape } from '../support/values';
import type { ApiError } from './api-error';

const MAX_CAUSES = 8;
const CREDENTIALS = [
  // A password may hold a raw @ or /, so it runs to the last @. A port is no password.
  /(:\/\/)(?:[^\s/:@]*:(?!\d+(?:[/?#]|\s|$))\S*|[^\s/]+)(?=@)/g,
  /(\b(?:Bearer|Basic) )[\w.~+/=-]{8,}/g,
  /([?&][\w-]*(?:token|key|secret|password|signature)=)[^\s&]+/gi,
];

/** Replaces the request's own tokens. Very short ones are left, or they would garble every word. */
export function redact(text: string, tokens: readonly string[]): string {
  return tokens.reduce(
    (rest, token) => (token.length < 4 ? rest : rest.replaceAll(token, '[redacted]')),
    text,
  );
}

/** Text from a user can neither start a log line of its own nor drive the terminal. */
function oneLine(text: string, tokens: readonly string[]): string {
  // It is cut short only afterwards, since half a credential is no longer recognised.
  const start = redact(text, tokens).slice(0, 4000);
  return shorten(
    CREDENTIALS.reduce((rest, pattern) => rest.replace(pattern, '$1[redacted]'), start),
    2000,
  ).replace(/[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu, unicodeEscape);
}

/** An error's name, message and frames. Its other members stay out: they are where credentials live. */
function linesOf(thrown: unknown): string[] {
  if (typeof thrown === 'function')
    return [`a function was thrown; call it: ${String(peek(thrown, 'name'))}()`];
  if (typeof thrown !== 'object' || thrown === null)
    return [`${typeName(thrown)} was thrown: ${String(thrown)}`];

  const [name, message, stack] = ['name', 'message', 'stack'].map((key) => {
    const value = peek(thrown, key);
    return typeof value === 'string' ? value : '';
  }) as [string, string, string];
  const messageAt = stack.indexOf(message);
  const frames = stack
    .slice(messageAt < 0 ? 0 : messageAt + message.length)
    .split('\n')
    .filter((line) => line.startsWith('    at '));
  return [`${name || 'An object was thrown'}: ${message}`, ...frames];
}

/** Writes a fault and its causes to standard error, as one entry. */
export function logFault(heading: string, thrown: unknown, tokens: readonly string[]): void {
  const lines = [heading];
  const seen = new Set<unknown>();
  let error = thrown;
  do {
    const [first = '', ...frames] = linesOf(error);
    lines.push(`  ${seen.size ? 'caused by ' : ''}${first}`, ...frames);
    seen.add(error);
    error = peek(error, 'cause');
  } while (error !== undefined && !seen.has(error) && seen.size <= MAX_CAUSES);
  console.error(lines.map((line) => oneLine(line, tokens)).join('\n'));
}

const SUSPECT = Symbol('suspect');

/** Marks an error that the client gets as a 4xx, but that may be a bug, so that the default log has it. */
export function markSuspect(error: ApiError): ApiError {
  return Object.defineProperty(error, SUSPECT, { value: true });
}

export function belongsInLog(error: ApiError): boolean {
  return error.status >= 500 || SUSPECT in error;
}
