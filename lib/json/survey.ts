import { own } from '../support/values';

/** What one walk over a parsed value has found. It stops at the first fault. */
export type Finding = 'too deep' | 'forbidden key' | 'large number' | undefined;

/** Looks for depth, for keys that poison a prototype, and for numbers that may have lost digits. */
export function survey(root: unknown, maxDepth: number): Finding {
  let finding: Finding;
  const containers: object[] = [[root]];
  const depths = [0];
  for (let container = containers.pop(); container; container = containers.pop()) {
    const depth = depths.pop() ?? 0;
    if (depth > maxDepth) return 'too deep';
    const visit = (value: unknown): void => {
      if (typeof value === 'number') {
        if (value > Number.MAX_SAFE_INTEGER || value < Number.MIN_SAFE_INTEGER) finding = 'large number';
      } else if (typeof value === 'object' && value !== null && !ArrayBuffer.isView(value)) {
        containers.push(value);
        depths.push(depth + 1);
      }
    };
    if (Array.isArray(container)) {
      for (const item of container) visit(item);
      continue;
    }
    for (const key in container) {
      const value = (container as Record<string, unknown>)[key];
      if (key === '__proto__' || (key === 'constructor' && own(value, 'prototype') !== undefined))
        return 'forbidden key';
      visit(value);
    }
  }
  return finding;
}
