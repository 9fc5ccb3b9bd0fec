import { dottedPath, peek, shorten } from '../support/values';

/** Express's `json replacer` setting. */
export type Replacer =
  ((this: unknown, key: string, value: unknown) => unknown) | readonly (string | number)[];

const MAX_DEPTH = 1000;

/** Names the field that made `JSON.stringify` throw, which its own message does not. */
export function explainUnserialisable(name: string, root: unknown, replacer: Replacer | undefined): string {
  const path: (string | number)[] = name ? [name] : [];
  const ancestors = new Set<unknown>();

  /** Leaves `path` at the field, if it finds one. */
  function visit(holder: unknown, key: string): string | undefined {
    let value = (holder as Record<string, unknown>)[key];
    const toJSON = peek(value, 'toJSON');
    if (typeof toJSON === 'function') value = toJSON.call(value, key);
    if (typeof replacer === 'function') value = replacer.call(holder, key, value);

    if (typeof value === 'bigint') return 'is a BigInt';
    if (typeof value !== 'object' || value === null) return undefined;
    if (ancestors.has(value)) return 'closes a cycle';
    if (ancestors.size > MAX_DEPTH) return 'is nested too deeply';
    ancestors.add(value);
    for (const member of Object.keys(value)) {
      path.push(Array.isArray(value) ? Number(member) : member);
      const problem = visit(value, member);
      if (problem) return problem;
      path.pop();
    }
    ancestors.delete(value);
    return undefined;
  }

  let problem: string;
  try {
    problem = visit({ '': root }, '') ?? 'failed to serialise';
  } catch {
    problem = 'threw when it was read';
  }
  return `${shorten(dottedPath(path), 200) || 'the payload'} ${problem}`;
}
