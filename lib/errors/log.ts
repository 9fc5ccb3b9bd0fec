import type { ApiError } from './api-error';
import { oneLine } from './redact';
import { safeCopy } from './safe-error';

function linesOf(error: Error, label: string): string[] {
  const members = error instanceof AggregateError ? (error.errors as Error[]) : [];
  return [
    `  ${label}${error.stack ?? ''}`,
    ...members.flatMap((member) => linesOf(member, 'including ')),
    ...(error.cause ? linesOf(error.cause as Error, 'caused by ') : []),
  ];
}

/** Writes a fault and its causes to standard error, as one entry. */
export function logFault(heading: string, thrown: unknown, tokens: readonly string[]): void {
  console.error([oneLine(heading, tokens), ...linesOf(safeCopy(thrown, tokens), '')].join('\n'));
}

const SUSPECT = Symbol('suspect');

/** Marks an error that the client gets as a 4xx, but that may be a bug, so that the default log has it. */
export function markSuspect(error: ApiError): ApiError {
  return Object.defineProperty(error, SUSPECT, { value: true });
}

export function belongsInLog(error: ApiError): boolean {
  return error.status >= 500 || SUSPECT in error;
}

/** Tells the app's developer of a misuse or a doubt, in one line. */
export function logAdvice(advice: string): void {
  console.warn(oneLine(`express-envelope: ${advice}`, []));
}
