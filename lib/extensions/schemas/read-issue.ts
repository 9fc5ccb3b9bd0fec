import {
  distinctIssues,
  VALIDATOR_NAMES,
  type FieldIssue,
  type ValidatorName,
} from '../../core/errors/issues';
import { ANY, memberShape, type Members, type Shape } from '../../core/params/shape';
import { getOwn, isRecord, splitPath, type Path } from '../../core/support/values';
import type { LibraryObject } from './adapter';
import { countOf, isTally } from './issue-budget';

/** Stands for an input that is not at hand, as with an error that was thrown. */
export const NO_INPUT = Symbol('no input');

/** The path of an issue that has the Standard Schema's form. */
export function pathOf({ path }: LibraryObject): Path {
  // Some libraries give one text, with dots between the keys.
  if (typeof path === 'string')
    return splitPath(path).map((key) => (/^\d+$/.test(String(key)) ? Number(key) : key));
  return [...((path ?? []) as unknown[])].map((segment) => {
    const key = isRecord(segment) ? segment.key : segment;
    return typeof key === 'number' ? key : String(key);
  });
}

export const valueAt = (input: unknown, path: Path): unknown => path.reduce<unknown>(getOwn, input);

function isAbsent(path: Path, input: unknown): boolean {
  let value = input;
  for (const key of path) {
    // Only a transform makes fields of a scalar.
    if (value !== undefined && typeof value !== 'object') return false;
    value = getOwn(value, key);
  }
  return value === undefined || value === null;
}

/** What an adapter has read from an issue. */
interface Reading extends Pick<FieldIssue, 'path' | 'rule' | 'message'> {
  /** Whether the library met nothing. It knows better than the input, which a transform may have changed. */
  readonly isMissing?: boolean;
  /** The least length, for `too_short`. */
  readonly minimum?: unknown;
}

/** Settles the rule in the same way for every library, and adds the rejected value. */
export function fieldIssue(reading: Reading, input: unknown): FieldIssue {
  const { path, rule, message, isMissing, minimum = 1 } = reading;
  const value = valueAt(input, path);
  const isRequired =
    (isMissing ?? ((rule === 'invalid' || rule === 'not_included') && isAbsent(path, input))) ||
    (rule === 'too_short' && value === '' && minimum === 1);
  const chosen = (VALIDATOR_NAMES as readonly string[]).includes(message) ? message : undefined;
  // `validateRequest` sets `in` in a copy, which is much faster than adding it there.
  return { path, rule: chosen ?? (isRequired ? 'required' : rule), message, value, in: undefined };
}

/** A lookup of rules, from a table of each rule and its library's words for it. */
export function rulesFrom(table: Partial<Record<ValidatorName, string>>): (word: unknown) => ValidatorName {
  const pairs = Object.entries(table).flatMap(([rule, words]) =>
    words.split(' ').map((word) => [word, rule] as const),
  );
  const rules = new Map<unknown, string>(pairs);
  return (word) => (rules.get(word) ?? 'invalid') as ValidatorName;
}

/** A union of fixed values is a list of choices. Any other union is just invalid. */
export function unionRule(
  issues: readonly LibraryObject[],
  ruleOf: (issue: LibraryObject) => ValidatorName,
): ValidatorName {
  const isChoice = issues.length > 0 && issues.every((issue) => ruleOf(issue) === 'not_included');
  return isChoice ? 'not_included' : 'invalid';
}

const isUnknownKey = ({ message }: FieldIssue): boolean => message.endsWith('is not allowed');

/** How far a value is from a union's branch. A member that is missing, unknown or not its fixed value counts double. */
function distance(branch: readonly FieldIssue[], depth: number): number {
  const weigh = (issue: FieldIssue): number =>
    issue.path.length === depth + 1 && (/^(?:required|not_included)$/.test(issue.rule) || isUnknownKey(issue))
      ? 2
      : countOf(issue);
  return branch.reduce((sum, issue) => sum + weigh(issue), 0);
}

/** The issues of the branch of a failed union that came nearest. If none took the value's type, the union's own. */
export function nearestBranch(union: FieldIssue, branches: readonly (readonly FieldIssue[])[]): FieldIssue[] {
  const depth = union.path.length;
  const deeper = branches.filter((branch) => branch.some(({ path }) => path.length > depth));
  const typed = branches.filter((branch) =>
    branch.some(({ rule }) => !/^(?:invalid|required|not_included)$/.test(rule)),
  );
  const distances = deeper.map((branch) => distance(branch, depth));
  const nearest = deeper[distances.indexOf(Math.min(...distances))];
  return [...(nearest ?? (typed.length === 1 ? typed[0] : undefined) ?? [union])];
}

function objectsAt(root: Shape, path: Path): readonly Members[] {
  const step = (shape: Shape, key: string | number): Shape =>
    (typeof key === 'number' ? shape.item?.(key) : memberShape(shape.objects ?? [], key)) ?? ANY;
  return path.reduce(step, root).objects ?? [];
}

function countEach(keys: readonly unknown[]): Map<unknown, number> {
  const counts = new Map<unknown, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

/** Sorts the issues of all branches by branch again, for libraries that list them as one. It goes by their names. */
export function byBranch(list: readonly FieldIssue[], { path }: FieldIssue, root = ANY): FieldIssue[][] {
  const mixed = list.filter((issue) => !isTally(issue));
  const objects = objectsAt(root, path);
  const keyOf = (issue: FieldIssue): unknown => issue.path[path.length];
  const objecting = countEach(mixed.filter((issue) => !isUnknownKey(issue)).map(keyOf));
  const sharing = countEach(objects.flatMap(({ names }) => names));

  function belongsTo({ names }: Members, issue: FieldIssue): boolean {
    const key = keyOf(issue);
    if (typeof key !== 'string') return false;
    if (issue.path.length === path.length + 1 && isUnknownKey(issue)) return !names.includes(key);
    // A name that several branches share, and only some object to, may be one that this branch took.
    return names.includes(key) && (objecting.get(key) ?? 0) >= (sharing.get(key) ?? 0);
  }
  const distinct = distinctIssues(mixed);
  const branches = [
    ...objects.map((members) => distinct.filter((issue) => belongsTo(members, issue))),
    distinct.filter((issue) => typeof keyOf(issue) === 'number'),
    ...distinct.filter((issue) => keyOf(issue) === undefined).map((issue) => [issue]),
  ];
  // The unread issues are counted for the branch in which the reading stopped.
  const [last, tally] = [distinct.at(-1), list.filter(isTally)];
  return branches.map((branch) => (last && branch.at(-1) === last ? [...branch, ...tally] : branch));
}
