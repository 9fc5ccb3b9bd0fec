import type { HintLog } from './hints';
import { oneLine } from './redact';
import { safeCopy } from './safe-copy';

/** Takes the console's place for one request. */
export interface RequestLog extends HintLog {
  readonly error: (heading: string, thrown: unknown, tokens: readonly string[], requestId?: string) => void;
}

/** An error's stack, and then those of the errors that it gathers and of its cause. */
function linesOf(error: Error, label: string): string[] {
  const gathered = error instanceof AggregateError ? (error.errors as Error[]) : [];
  return [
    `  ${label}${error.stack ?? ''}`,
    ...gathered.flatMap((inner) => linesOf(inner, 'including ')),
    ...(error.cause ? linesOf(error.cause as Error, 'caused by ') : []),
  ];
}

/** Writes a server error and its causes to standard error, as one entry. */
export function logServerError(heading: string, thrown: unknown, tokens: readonly string[]): void {
  const lines = [oneLine(heading, tokens), ...linesOf(safeCopy(thrown, tokens), '')];
  console.error(lines.join('\n'));
}
