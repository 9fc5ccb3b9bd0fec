import type { Path } from './values';

/** A node in a tree of paths. Such a tree compares paths without copying a long key, as a joined string would. */
interface Place {
  readonly below: Map<Path[number], Place>;
  /** Set where a path ends. */
  id?: number;
}

function placeAt(root: Place, path: Path): Place {
  let place = root;
  for (const key of path) {
    const next = place.below.get(key) ?? { below: new Map() };
    place.below.set(key, next);
    place = next;
  }
  return place;
}

/** Gives a function that numbers paths, equal ones alike. */
export function pathIds(): (path: Path) => number {
  const root: Place = { below: new Map() };
  let count = 0;
  return (path) => (placeAt(root, path).id ??= count++);
}

/** Gives a test of whether a path is one of these, or lies below one. The empty path covers nothing. */
export function prefixTest(prefixes: readonly Path[]): (path: Path) => boolean {
  const root: Place = { below: new Map() };
  for (const [id, prefix] of prefixes.entries()) placeAt(root, prefix).id = id;
  return (path) => {
    let place: Place | undefined = root;
    for (const key of path) {
      place = place?.below.get(key);
      if (place?.id !== undefined) return true;
    }
    return false;
  };
}
