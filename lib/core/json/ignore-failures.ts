import { types } from 'node:util';
import { ignore, isPlainObject } from '../support/values';

interface Emitter {
  readonly pipe?: unknown;
  on(event: 'error', listener: () => void): unknown;
  listeners?(event: 'error'): unknown[];
}

const isEmitter = (value: object): value is Emitter => typeof (value as Partial<Emitter>).on === 'function';

function ignoreStreamErrors(emitter: Emitter): void {
  if (typeof emitter.pipe !== 'function') return;
  // A stream that outlives the request, such as a socket, must not collect a listener for each response.
  if (!emitter.listeners?.('error').includes(ignore)) emitter.on('error', ignore);
}

/**
 * Gives each promise and each stream in a value an error handler, since the failure of one that nobody reads ends the
 * process. It runs no getter, and no `then` of a lazy database query, since either could start work. It does not
 * look inside an event emitter, such as a database client, whose streams do not belong to the value.
 */
export function ignoreFailuresIn(root: unknown): void {
  const seen = new Set<object>();
  const pending: object[] = [];

  function add(value: unknown): void {
    if (typeof value === 'object' && value !== null) pending.push(value);
  }

  function addProperties(object: object): void {
    for (const name of Object.keys(object)) add(Object.getOwnPropertyDescriptor(object, name)?.value);
  }

  function visit(value: object): void {
    if (Array.isArray(value)) value.forEach(add);
    else if (isPlainObject(value)) addProperties(value);
    else if (types.isPromise(value)) void Promise.prototype.then.call(value, undefined, ignore);
    else if (types.isMap(value) || types.isSet(value)) value.forEach(add);
    else if (isEmitter(value)) ignoreStreamErrors(value);
    else if (!ArrayBuffer.isView(value)) addProperties(value);
  }

  add(root);
  for (let value = pending.pop(); value; value = pending.pop()) {
    if (seen.has(value)) continue;
    const countBefore = pending.length;
    try {
      visit(value);
    } catch {
      // A proxy may throw when it is looked at, which is no reason to fail the response.
    }
    // Only an object that holds others can be part of a cycle. Remembering only those speeds up the "list of 200"
    // benchmark.
    if (pending.length > countBefore) seen.add(value);
  }
}
