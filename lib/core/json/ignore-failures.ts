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

/** An object with no more values than this is as quick to look at again as to remember. */
const FEW_VALUES = 16;

/**
 * Gives each promise and each stream in a value an error handler, since the failure of one that nobody reads ends the
 * process. It runs no getter, and no `then` of a lazy database query, since either could start work. It does not
 * look inside an event emitter, such as a database client, whose streams do not belong to the value. It looks at the
 * nearest values first, and at no more than `maxValues`.
 */
export function ignoreFailuresIn(root: unknown, maxValues = Infinity): void {
  const seen = new Set<object>();
  const found: object[] = [];
  let valuesRead = 0;

  /** Says whether the limit has left room for the value. */
  function add(value: unknown): boolean {
    if (valuesRead >= maxValues) return false;
    valuesRead += 1;
    if (typeof value === 'object' && value !== null) found.push(value);
    return true;
  }

  function addAll(values: Iterable<unknown>): void {
    for (const value of values) if (!add(value)) return;
  }

  function addProperties(object: object): void {
    if (valuesRead >= maxValues) return;
    Object.keys(object).every((name) => add(Object.getOwnPropertyDescriptor(object, name)?.value));
  }

  function visit(value: object): void {
    if (Array.isArray(value)) value.every(add);
    else if (isPlainObject(value)) addProperties(value);
    else if (types.isPromise(value)) void Promise.prototype.then.call(value, undefined, ignore);
    else if (types.isMap(value) || types.isSet(value)) addAll(value.values());
    else if (isEmitter(value)) ignoreStreamErrors(value);
    else if (!ArrayBuffer.isView(value)) addProperties(value);
  }

  function visitOnce(value: object): void {
    if (seen.has(value)) return;
    const [foundBefore, readBefore] = [found.length, valuesRead];
    try {
      visit(value);
    } catch {
      // A proxy may throw when it is looked at, which is no reason to fail the response.
    }
    // Only an object that holds others can be part of a cycle. Remembering only those and the large ones speeds up the
    // "list of 200" benchmark.
    if (found.length > foundBefore || valuesRead - readBefore > FEW_VALUES) seen.add(value);
  }

  add(root);
  for (let index = 0; index < found.length; index += 1) visitOnce(found[index] as object);
}
