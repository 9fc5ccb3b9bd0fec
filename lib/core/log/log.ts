import { safeMessage } from '../library-errors/messages';
import { nameOf, stringAt } from '../support/thrown';
import { isError, isRecord, safeGet, typeName } from '../support/values';
import { oneLine } from './redact';

export { nameOf };

const MAX_DEPTH = 8;
const MAX_ERRORS = 24;

/** Sequelize keeps the driver's error in `original`, not in `cause`. */
const causeOf = (thrown: unknown): unknown => safeGet(thrown, 'cause') ?? safeGet(thrown, 'original');

/** A message without the values that its library put there. A wrapper's message often repeats that of its cause. */
function messageOf(thrown: unknown, depth = 0): string {
  const message = stringAt(thrown, 'message');
  try {
    if (!isRecord(thrown)) return message;
    const cause = depth < MAX_DEPTH ? causeOf(thrown) : undefined;
    const quoted = stringAt(cause, 'message');
    const isRepeated = quoted !== '' && message.includes(quoted);
    return safeMessage(
      thrown,
      isRepeated ? message.split(quoted).join(messageOf(cause, depth + 1)) : message,
    );
  } catch {
    // One of its getters threw, so it is no library's error.
    return message;
  }
}

/** A thrown value's name, message and frames. */
function partsOf(thrown: unknown): [name: string, message: string, frames: string[]] {
  if (typeof thrown === 'function')
    return ['Error', `a function was thrown; call it: ${stringAt(thrown, 'name')}()`, []];
  if (typeof thrown !== 'object' || thrown === null)
    return ['Error', `${typeName(thrown)} was thrown: ${String(thrown)}`, []];

  const [message, stack] = [stringAt(thrown, 'message'), stringAt(thrown, 'stack')];
  const messageAt = stack.indexOf(message);
  const frames = stack
    .slice(messageAt < 0 ? 0 : messageAt + message.length)
    .split('\n')
    .filter((line) => line.startsWith('    at '));
  return [nameOf(thrown) || 'An object was thrown', messageOf(thrown), frames];
}

function membersOf(thrown: unknown): unknown[] {
  try {
    const members = safeGet(thrown, 'errors');
    return Array.isArray(members) ? members.slice(0, MAX_ERRORS).filter(isError) : [];
  } catch {
    return [];
  }
}

/** JSON would see only the enumerable properties: the name, and those that the app has added. */
function errorToJson(this: Error & { errors?: Error[] }): object {
  const { name, message, stack, cause, errors } = this;
  return Object.assign({ name, message, stack, cause, errors }, this);
}

/**
 * A copy of a thrown value that is fit for any logger. It has names, redacted messages, stacks, causes and an
 * `AggregateError`'s members. All other members stay out: they are where credentials live.
 */
export function safeCopy(original: unknown, tokens: readonly string[]): Error {
  const seen = new Set<unknown>();

  function copy(thrown: unknown, depth: number): Error {
    seen.add(thrown);
    const copyOf = (other: unknown): Error[] =>
      other === undefined || seen.has(other) || depth >= MAX_DEPTH || seen.size >= MAX_ERRORS
        ? []
        : [copy(other, depth + 1)];
    const [rawName, rawMessage, frames] = partsOf(thrown);
    const [name, message] = [oneLine(rawName, tokens), oneLine(rawMessage, tokens)];
    const members = membersOf(thrown).flatMap(copyOf);
    const [cause] = copyOf(causeOf(thrown));
    const options = cause && { cause };
    const safe =
      members.length > 0 ? new AggregateError(members, message, options) : new Error(message, options);
    safe.name = name;
    safe.stack = [`${name}: ${message}`, ...frames.map((frame) => oneLine(frame, tokens))].join('\n');
    return Object.defineProperty(safe, 'toJSON', { value: errorToJson, writable: true, configurable: true });
  }
  return copy(original, 0);
}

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

const logged = new WeakMap<object, Set<unknown>>();

/** Tells the app's developer of a misuse or a doubt in one line, once for each `subject` and `kind`. */
export function logOnce(subject: object, kind: unknown, advice: string | (() => string)): void {
  const kinds = logged.get(subject) ?? new Set();
  if (kinds.has(kind)) return;
  logged.set(subject, kinds.add(kind));
  console.warn(oneLine(`express-envelope: ${typeof advice === 'string' ? advice : advice()}`, []));
}
