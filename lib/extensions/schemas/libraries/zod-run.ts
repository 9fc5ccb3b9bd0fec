// Runs a schema of Zod 3 or Zod 4, synchronously where that is safe.

import { memoize } from '../../../core/support/values';
import type { Run, RunResult } from '../adapter';

interface ParseResult {
  readonly data?: unknown;
  readonly error?: RunResult;
}

export interface Parser {
  safeParse?(input: unknown): ParseResult;
  safeParseAsync?(input: unknown): Promise<ParseResult>;
}

const runResultOf = ({ data, error }: ParseResult): RunResult => error ?? { value: data };

/**
 * Zod's standard `validate` first tries a schema as if it were sync. That runs an async refinement twice, and leaves
 * the first run's rejection unhandled, which ends the process.
 */
export function runZod(schema: Parser, input: unknown, isSync: boolean): Run {
  if (isSync && schema.safeParse) return runResultOf(schema.safeParse(input));
  return schema.safeParseAsync?.(input).then(runResultOf);
}

/** A recursive schema may make new schemas without end. */
const MAX_PARTS = 2000;

/**
 * Gives a test of whether a schema is certain never to wait. Only such a schema is parsed synchronously, since Zod
 * would drop the promise of a rule, whose rejection ends the process. `childrenOf` gives nothing for a part that may wait.
 */
export function syncTest<Node extends object>(
  childrenOf: (node: Node) => readonly Node[] | undefined,
): (root: Node) => boolean {
  return memoize((root: Node): boolean => {
    const seen = new Set([root]);
    const pending = [root];
    for (let part = pending.pop(); part; part = pending.pop()) {
      const children = childrenOf(part);
      if (!children || seen.size > MAX_PARTS) return false;
      for (const child of children) {
        if (!seen.has(child)) pending.push(child);
        seen.add(child);
      }
    }
    return true;
  });
}
