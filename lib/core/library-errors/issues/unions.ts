// A value that fails a union fails each of its branches. The client is told only about the branch that came nearest.

import { countOf, distinctIssues, isTally, type FieldIssue, type ValidatorName } from '../../errors/issues';
import type { IssueSource } from './issue-budget';
import type { LibraryObject } from './reader';

/** The issues of one branch of a union. */
type Branch = readonly FieldIssue[];

/** A union of fixed values is a list of choices. Any other union is just invalid. */
export function unionRule(
  issues: readonly LibraryObject[],
  ruleOf: (issue: LibraryObject) => ValidatorName,
): ValidatorName {
  const isChoice = issues.length > 0 && issues.every((issue) => ruleOf(issue) === 'not_included');
  return isChoice ? 'not_included' : 'invalid';
}

function isUnknownKey({ message }: FieldIssue): boolean {
  return message.endsWith('is not allowed');
}

/** A property that is missing, unknown or not its fixed value suggests that the client meant another branch. */
function suggestsOtherBranch(issue: FieldIssue, unionDepth: number): boolean {
  if (issue.path.length !== unionDepth + 1) return false;
  return issue.rule === 'required' || issue.rule === 'not_included' || isUnknownKey(issue);
}

/** How far a value is from fitting a branch. */
function distanceTo(branch: Branch, unionDepth: number): number {
  let distance = 0;
  for (const issue of branch) distance += suggestsOtherBranch(issue, unionDepth) ? 2 : countOf(issue);
  return distance;
}

/** Of the branches that took the value as an object or an array, and failed inside it, the nearest. */
function nearestContainer(branches: readonly Branch[], unionDepth: number): Branch | undefined {
  const containers = branches.filter((branch) => branch.some(({ path }) => path.length > unionDepth));
  const distances = containers.map((branch) => distanceTo(branch, unionDepth));
  return containers[distances.indexOf(Math.min(...distances))];
}

const WRONG_TYPE_RULES = ['invalid', 'required', 'not_included'];

/** The branch that accepted the value's type and failed a check, such as a length, if there is just one. */
function onlyBranchOfRightType(branches: readonly Branch[]): Branch | undefined {
  const ofRightType = branches.filter((branch) =>
    branch.some(({ rule }) => !WRONG_TYPE_RULES.includes(rule)),
  );
  return ofRightType.length === 1 ? ofRightType[0] : undefined;
}

/** The issues of the branch of a failed union that came nearest. If none took the value's type, the union's own. */
export function nearestBranch(union: FieldIssue, branches: readonly Branch[]): FieldIssue[] {
  const nearest = nearestContainer(branches, union.path.length) ?? onlyBranchOfRightType(branches);
  return nearest ? [...nearest] : [union];
}

function countEach(keys: readonly unknown[]): Map<unknown, number> {
  const counts = new Map<unknown, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return counts;
}

/** Gives a test of whether an issue came from the object branch that declares these property names. */
function objectBranchTest(
  issues: readonly FieldIssue[],
  objects: readonly (readonly string[])[],
  unionDepth: number,
): (issue: FieldIssue, names: readonly string[]) => boolean {
  const aboutValues = issues.filter((issue) => !isUnknownKey(issue));
  const issuesPerName = countEach(aboutValues.map(({ path }) => path[unionDepth]));
  const branchesPerName = countEach(objects.flat());

  return (issue, names) => {
    const name = issue.path[unionDepth];
    if (typeof name !== 'string') return false;
    if (issue.path.length === unionDepth + 1 && isUnknownKey(issue)) return !names.includes(name);
    if (!names.includes(name)) return false;
    // If only some of the branches that share a name rejected its value, this branch may have accepted it.
    return (issuesPerName.get(name) ?? 0) >= (branchesPerName.get(name) ?? 0);
  };
}

/** Sorts a union's issues by branch, for libraries that put them all in one list. It goes by the property names. */
export function sortIntoBranches(
  list: readonly FieldIssue[],
  union: FieldIssue,
  source: IssueSource,
): Branch[] {
  const depth = union.path.length;
  const issues = list.filter((issue) => !isTally(issue));
  const objects = source.objectsAt?.(union.path) ?? [];
  const belongsTo = objectBranchTest(issues, objects, depth);

  const distinct = distinctIssues(issues);
  const objectBranches = objects.map((names) => distinct.filter((issue) => belongsTo(issue, names)));
  const arrayBranch = distinct.filter(({ path }) => typeof path[depth] === 'number');
  const scalarBranches = distinct.filter(({ path }) => path[depth] === undefined).map((issue) => [issue]);
  const branches = [...objectBranches, arrayBranch, ...scalarBranches];

  // The unread issues are counted for the branch in which the reading stopped.
  const lastRead = distinct.at(-1);
  if (!lastRead) return branches;
  const tallies = list.filter(isTally);
  return branches.map((branch) => (branch.at(-1) === lastRead ? [...branch, ...tallies] : branch));
}
