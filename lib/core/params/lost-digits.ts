import { getOwn, isPlainObject, memoize, scalarText, type Path } from '../support/values';
import { NOT_EXACT } from './scalar';
import { branchesFor, hasPart, memberShape, type InputIssue, type Shape } from './shape';

const makesStrings = memoize((root: Shape): boolean => hasPart(root, ({ isOwnString }) => isOwnString));

const isLongInteger = (value: unknown): boolean => Number.isInteger(value) && !Number.isSafeInteger(value);

const mayHoldLongInteger = (value: unknown): boolean => typeof value === 'object' || isLongInteger(value);

/** Whether a number would come out as a string. A branch of a union that takes the number is left to do so. */
function makesStringOfNumber({ isOwnString, isOwnNumber, open, types = [] }: Shape): boolean {
  const takesNumber =
    isOwnNumber === true || open !== undefined || types.includes('number') || types.includes('int');
  return isOwnString === true && !takesNumber;
}

/** The items or properties that may hold a long integer, each with its shape. */
function childrenOf(
  value: unknown,
  { item, objects }: Shape,
): [key: Path[number], shape: Shape | undefined][] {
  if (item && Array.isArray(value))
    return [...value.keys()]
      .filter((index) => mayHoldLongInteger(value[index]))
      .map((index) => [index, item(index)]);
  if (!objects || !isPlainObject(value)) return [];
  const branches = branchesFor(objects, (name) => scalarText(getOwn(value, name)));
  const names = Object.keys(value).filter((name) => mayHoldLongInteger(value[name]));
  return names.map((name) => [name, memberShape(branches, name)]);
}

function visit(value: unknown, shape: Shape, path: Path[number][], issues: InputIssue[]): void {
  if (isLongInteger(value) && makesStringOfNumber(shape))
    issues.push({ path: [...path], ...NOT_EXACT, value });
  for (const [key, childShape] of childrenOf(value, shape)) {
    path.push(key);
    if (childShape) visit(getOwn(value, key), childShape, path, issues);
    path.pop();
  }
}

/**
 * Adds an issue for each long integer that the schema would make a string of. This is for a body that another parser
 * has read: it has rounded such an integer, so the string would have other digits than the client sent.
 */
export function rejectLostDigits(value: unknown, shape: Shape, path: Path, issues: InputIssue[]): void {
  if (mayHoldLongInteger(value) && makesStrings(shape)) visit(value, shape, [...path], issues);
}
