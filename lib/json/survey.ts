import { own } from '../support/values';

/** What one walk over a parsed value has found. It stops at the first fault. */
export type Finding = 'too deep' | 'forbidden key' | 'large number' | undefined;

/** The walk puts off what lies deeper than this many calls, so that no `maxDepth` can overflow the stack. */
const MAX_CALLS = 256;

/** Looks for depth, for keys that poison a prototype, and for numbers that may have lost digits. */
export function survey(root: unknown, maxDepth: number): Finding {
  let finding: Finding;
  const putOff: [container: object, depth: number][] = [[[root], 0]];

  /** Whether a value holds others. A number is looked at on the way. */
  function isContainer(value: unknown): value is object {
    if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) finding = 'large number';
    return typeof value === 'object' && value !== null;
  }

  /** Gives the first fault below a container. */
  function enter(container: object, depth: number, calls: number): Finding {
    if (calls > MAX_CALLS) return void putOff.push([container, depth]);
    const isList = Array.isArray(container);
    if (!isList && ArrayBuffer.isView(container)) return undefined;
    if (depth > maxDepth) return 'too deep';
    let fault: Finding;
    if (isList) {
      for (let at = 0; at < container.length && !fault; at += 1) {
        const item: unknown = container[at];
        if (isContainer(item)) fault = enter(item, depth + 1, calls + 1);
      }
      return fault;
    }
    for (const key in container) {
      const value = (container as Record<string, unknown>)[key];
      if (key === '__proto__') return 'forbidden key';
      if (!isContainer(value)) continue;
      if (key === 'constructor' && own(value, 'prototype') !== undefined) return 'forbidden key';
      if ((fault = enter(value, depth + 1, calls + 1))) break;
    }
    return fault;
  }

  for (const [container, depth] of putOff) {
    const fault = enter(container, depth, 0);
    if (fault) return fault;
  }
  return finding;
}
