/** How a name goes on after one of its prefixes: not at all, with `[]`, or with a key or an index. */
type Spelling = 'bare' | 'list' | 'keyed';

/** Lists each prefix of a name with its spelling. In `a[b][]`, `a` is keyed and `a[b]` is a list. */
function prefixesOf(name: string, maxLevels: number): [prefix: string, spelling: Spelling][] {
  const prefixes: [string, Spelling][] = [];
  let bracket = name.indexOf('[');
  while (bracket > 0 && prefixes.length < maxLevels) {
    prefixes.push([name.slice(0, bracket), name.startsWith('[]', bracket) ? 'list' : 'keyed']);
    bracket = name.indexOf('[', bracket + 1);
  }
  return [...prefixes, [name, 'bare']];
}

/**
 * The parameters that these names spell in two ways at any level, such as `owner` with `owner[]`, or `by[id]` with
 * `by[id][0]`. A parser that keeps such names apart shows the app's own checks only one of them.
 */
export function spelledTwice(names: readonly string[], maxLevels: number): Set<string> {
  const spellings = new Map<string, Spelling>();
  const parameters = new Set<string>();
  for (const [prefix, spelling] of names.flatMap((name) => prefixesOf(name, maxLevels))) {
    const earlier = spellings.get(prefix) ?? spelling;
    if (earlier === spelling) spellings.set(prefix, spelling);
    else parameters.add(rootOf(prefix));
  }
  return parameters;
}

/** The name before its brackets. */
export function rootOf(name: string): string {
  const bracket = name.indexOf('[');
  return bracket > 0 ? name.slice(0, bracket) : name;
}
