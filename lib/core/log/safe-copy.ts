import { safeMessage } from '../library-errors/messages';
import { nameOf, stringAt } from '../support/thrown';
import { isError, isRecord, safeGet, typeName } from '../support/values';
import { oneLine } from './redact';

const MAX_DEPTH = 8;
const MAX_ERRORS = 24;

/** Sequelize keeps the driver's error in `original`, not in `cause`. */
function causeOf(thrown: unknown): unknown {
  return safeGet(thrown, 'cause') ?? safeGet(thrown, 'original');
}

/** A wrapper's message often repeats that of its cause, values and all. This puts the safe version in its place. */
function withSafeCause(message: string, cause: unknown, causeDepth: number): string {
  const causeMessage = stringAt(cause, 'message');
  if (causeMessage === '' || !message.includes(causeMessage)) return message;
  return message.split(causeMessage).join(messageOf(cause, causeDepth));
}

/** An error's message without the values that its library put there. */
function messageOf(thrown: unknown, depth = 0): string {
  const message = stringAt(thrown, 'message');
  try {
    if (!isRecord(thrown)) return message;
    const cause = depth < MAX_DEPTH ? causeOf(thrown) : undefined;
    return safeMessage(thrown, withSafeCause(message, cause, depth + 1));
  } catch {
    // One of its getters threw, so it is no library's error.
    return message;
  }
}

/** The lines of a stack that name a call. The message is skipped first, since a user's input in it may look like one. */
function framesOf(thrown: object): string[] {
  const message = stringAt(thrown, 'message');
  const stack = stringAt(thrown, 'stack');
  const messageStart = stack.indexOf(message);
  const afterMessage = messageStart < 0 ? stack : stack.slice(messageStart + message.length);
  return afterMessage.split('\n').filter((line) => line.startsWith('    at '));
}

interface Description {
  readonly name: string;
  readonly message: string;
  readonly frames: readonly string[];
}

function describeThrown(thrown: unknown): Description {
  if (typeof thrown === 'function')
    return {
      name: 'Error',
      message: `a function was thrown; call it: ${stringAt(thrown, 'name')}()`,
      frames: [],
    };
  if (typeof thrown !== 'object' || thrown === null)
    return { name: 'Error', message: `${typeName(thrown)} was thrown: ${String(thrown)}`, frames: [] };
  return {
    name: nameOf(thrown) || 'An object was thrown',
    message: messageOf(thrown),
    frames: framesOf(thrown),
  };
}

/** The errors that an `AggregateError`, or an error like it, has gathered. */
function gatheredErrorsOf(thrown: unknown): unknown[] {
  try {
    const gathered = safeGet(thrown, 'errors');
    return Array.isArray(gathered) ? gathered.slice(0, MAX_ERRORS).filter(isError) : [];
  } catch {
    // The array is a proxy or has getters, and reading it threw.
    return [];
  }
}

/** JSON would see only the enumerable properties: the name, and those that the app has added. */
function errorToJson(this: Error & { errors?: Error[] }): object {
  const { name, message, stack, cause, errors } = this;
  return Object.assign({ name, message, stack, cause, errors }, this);
}

function redactDescription({ name, message, frames }: Description, tokens: readonly string[]): Description {
  return {
    name: oneLine(name, tokens),
    message: oneLine(message, tokens),
    frames: frames.map((frame) => oneLine(frame, tokens)),
  };
}

function buildError(
  { name, message, frames }: Description,
  gathered: Error[],
  cause: Error | undefined,
): Error {
  const options = cause ? { cause } : undefined;
  const error =
    gathered.length > 0 ? new AggregateError(gathered, message, options) : new Error(message, options);
  error.name = name;
  error.stack = [`${name}: ${message}`, ...frames].join('\n');
  return Object.defineProperty(error, 'toJSON', { value: errorToJson, writable: true, configurable: true });
}

/**
 * A copy of a thrown value that is fit for any logger. It has names, redacted messages, stacks, causes and an
 * `AggregateError`'s errors. All other properties stay out: they are where credentials live.
 */
export function safeCopy(original: unknown, tokens: readonly string[]): Error {
  const seen = new Set<unknown>();

  /** Gives nothing for an error that was copied before, or that is past the limits. */
  function copyInner(thrown: unknown, depth: number): Error | undefined {
    if (thrown === undefined || seen.has(thrown)) return undefined;
    if (depth > MAX_DEPTH || seen.size >= MAX_ERRORS) return undefined;
    return copy(thrown, depth);
  }

  function copy(thrown: unknown, depth: number): Error {
    seen.add(thrown);
    const description = redactDescription(describeThrown(thrown), tokens);
    const gathered = gatheredErrorsOf(thrown).flatMap((inner) => copyInner(inner, depth + 1) ?? []);
    const cause = copyInner(causeOf(thrown), depth + 1);
    return buildError(description, gathered, cause);
  }

  return copy(original, 0);
}
