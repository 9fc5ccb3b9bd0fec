import { asLogLine } from './line';

/** Where a hint goes: the console, or the log of a request. */
export interface HintLog {
  warn(message: string): void;
}

const loggedKinds = new WeakMap<object, Set<unknown>>();

/** Whether `logOnce` has had this `subject` and `kind`. It spares a caller the making of costly advice. */
export function wasLogged(subject: object, kind: unknown): boolean {
  return loggedKinds.get(subject)?.has(kind) === true;
}

/**
 * Tells the app's developer of a misuse or a doubt in one line, once for each `subject` and `kind`. The advice is not
 * searched for secrets, so it must hold no value from a request or an error.
 */
export function logOnce(subject: object, kind: unknown, advice: string, log: HintLog = console): void {
  const kinds = loggedKinds.get(subject) ?? new Set();
  if (kinds.has(kind)) return;
  loggedKinds.set(subject, kinds.add(kind));
  log.warn(asLogLine(`express-envelope: ${advice}`));
}
