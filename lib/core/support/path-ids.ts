import type { Path } from './values';

/** A node in a tree of paths. Such a tree compares paths without copying a long key, as a joined string would. */
interface PathNode {
  readonly children: Map<Path[number], PathNode>;
  /** Set where a path ends. */
  id?: number;
}

/** The node at the end of a path. Missing nodes are added on the way. */
function nodeAt(root: PathNode, path: Path): PathNode {
  let node = root;
  for (const key of path) {
    const child = node.children.get(key) ?? { children: new Map() };
    node.children.set(key, child);
    node = child;
  }
  return node;
}

/** Gives a function that gives each path a number, and equal paths the same number. */
export function pathIds(): (path: Path) => number {
  const root: PathNode = { children: new Map() };
  let count = 0;
  return (path) => {
    const node = nodeAt(root, path);
    if (node.id === undefined) {
      node.id = count;
      count += 1;
    }
    return node.id;
  };
}

/** Gives a test of whether a path is one of these, or lies below one. The empty path covers nothing. */
export function prefixTest(prefixes: readonly Path[]): (path: Path) => boolean {
  const root: PathNode = { children: new Map() };
  for (const [id, prefix] of prefixes.entries()) nodeAt(root, prefix).id = id;
  return (path) => {
    let node: PathNode | undefined = root;
    for (const key of path) {
      node = node?.children.get(key);
      if (node?.id !== undefined) return true;
    }
    return false;
  };
}
