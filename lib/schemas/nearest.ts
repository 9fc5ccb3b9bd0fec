import type { Path } from '../support/values';
import type { FieldIssue } from './field-issue';
import { ANY, memberShape, type Members, type Shape } from './shape';

const isUnknownKey = ({ message }: FieldIssue): boolean => message.endsWith('is not allowed');

/** A member that is missing, unknown or not the branch's fixed value speaks more against it than one that is wrong. */
function distance(branch: readonly FieldIssue[], depth: number): number {
  const weigh = (issue: FieldIssue): number =>
    issue.path.length === depth + 1 && (/^(?:required|not_included)$/.test(issue.rule) || isUnknownKey(issue))
      ? 2
      : 1;
  return branch.reduce((sum, issue) => sum + weigh(issue), 0);
}

/** The issues of the branch of a failed union that came nearest. If none took the value's type, the union's own. */
export function nearestBranch(union: FieldIssue, branches: readonly (readonly FieldIssue[])[]): FieldIssue[] {
  const depth = union.path.length;
  const deeper = branches.filter((branch) => branch.some(({ path }) => path.length > depth));
  const typed = branches.filter((branch) =>
    branch.some(({ rule }) => !/^(?:invalid|required|not_included)$/.test(rule)),
  );
  const [nearest] = deeper.toSorted((one, other) => distance(one, depth) - distance(other, depth));
  return [...(nearest ?? (typed.length === 1 ? typed[0] : undefined) ?? [union])];
}

function objectsAt(root: Shape, path: Path): readonly Members[] {
  const step = (shape: Shape, key: string | number): Shape =>
    (typeof key === 'number' ? shape.item?.(key) : memberShape(shape.objects ?? [], key)) ?? ANY;
  return path.reduce(step, root).objects ?? [];
}

/** Sorts the issues of all branches by branch again, for libraries that list them as one. It goes by their names. */
export function byBranch(mixed: readonly FieldIssue[], { path }: FieldIssue, root = ANY): FieldIssue[][] {
  const objects = objectsAt(root, path);
  const keyOf = (issue: FieldIssue): unknown => issue.path[path.length];
  const objecting = new Map<unknown, number>();
  for (const issue of mixed) {
    if (!isUnknownKey(issue)) objecting.set(keyOf(issue), (objecting.get(keyOf(issue)) ?? 0) + 1);
  }

  function belongsTo({ names }: Members, issue: FieldIssue): boolean {
    const key = keyOf(issue);
    if (typeof key !== 'string') return false;
    if (issue.path.length === path.length + 1 && isUnknownKey(issue)) return !names.includes(key);
    // A name that several branches share, and only some object to, may be one that this branch took.
    return (
      names.includes(key) &&
      (objecting.get(key) ?? 0) >= objects.filter((one) => one.names.includes(key)).length
    );
  }
  const distinct = [
    ...new Map(mixed.map((issue) => [JSON.stringify([issue.path, issue.message]), issue])).values(),
  ];
  return [
    ...objects.map((members) => distinct.filter((issue) => belongsTo(members, issue))),
    distinct.filter((issue) => typeof keyOf(issue) === 'number'),
    ...distinct.filter((issue) => keyOf(issue) === undefined).map((issue) => [issue]),
  ];
}
