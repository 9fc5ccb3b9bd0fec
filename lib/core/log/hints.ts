import { asLogLine } from './line';

const loggedKinds = new WeakMap<object, Set<unknown>>();

/**
 * Tells the app's developer of a misuse or a doubt in one line, once for each `subject` and `kind`. The advice is not
 * searched for secrets, so it must hold no value from a request or an error.
 */
export function logOnce(subject: object, kind: unknown, advice: string | (() => string)): void {
  const kinds = loggedKinds.get(subject) ?? new Set();
  if (kinds.has(kind)) return;
  kinds.add(kind);
  loggedKinds.set(subject, kinds);

  const message = typeof advice === 'string' ? advice : advice();
  console.warn(asLogLine(`express-envelope: ${message}`));
}
