/** How a name goes on after one of its parts: not at all, with `[]`, or with a key or an index. */
type Spelling = 'bare' | 'list' | 'keyed';

/** Each part of `a[b][]` with the way in which it is spelled: `a` is keyed, and `a[b]` is a list. */
function partsOf(name: string, maxLevels: number): [part: string, spelling: Spelling][] {
  const parts: [string, Spelling][] = [];
  let bracket = name.indexOf('[');
  while (bracket > 0 && parts.length < maxLevels) {
    parts.push([name.slice(0, bracket), name.startsWith('[]', bracket) ? 'list' : 'keyed']);
    bracket = name.indexOf('[', bracket + 1);
  }
  return [...parts, [name, 'bare']];
}

/**
 * The parameters that these names spell in two ways at any level, such as `owner` with `owner[]`, or `by[id]` with
 * `by[id][0]`. A parser that keeps such names apart shows a guard only one of them.
 */
export function spelledTwice(names: readonly string[], maxLevels: number): Set<string> {
  const spellings = new Map<string, Spelling>();
  const parameters = new Set<string>();
  for (const [part, spelling] of names.flatMap((name) => partsOf(name, maxLevels))) {
    const earlier = spellings.get(part) ?? spelling;
    if (earlier === spelling) spellings.set(part, spelling);
    else parameters.add(rootOf(part));
  }
  return parameters;
}

/** The name before its brackets. */
export function rootOf(name: string): string {
  const bracket = name.indexOf('[');
  return bracket > 0 ? name.slice(0, bracket) : name;
}
