import { nameOf } from '../support/thrown';
import { oneLine } from './redact';
import { safeCopy } from './safe-copy';

export { nameOf, safeCopy };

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
export function logFault(heading: string, thrown: unknown, tokens: readonly string[]): void {
  const lines = [oneLine(heading, tokens), ...linesOf(safeCopy(thrown, tokens), '')];
  console.error(lines.join('\n'));
}

const loggedKinds = new WeakMap<object, Set<unknown>>();

/** Tells the app's developer of a misuse or a doubt in one line, once for each `subject` and `kind`. */
export function logOnce(subject: object, kind: unknown, advice: string | (() => string)): void {
  const kinds = loggedKinds.get(subject) ?? new Set();
  if (kinds.has(kind)) return;
  kinds.add(kind);
  loggedKinds.set(subject, kinds);

  const message = typeof advice === 'string' ? advice : advice();
  console.warn(oneLine(`express-envelope: ${message}`, []));
}
