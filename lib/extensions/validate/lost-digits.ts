import { addIssue } from '../../core/errors/issues';
import { NOT_EXACT } from '../../core/params/numbers';
import { branchesFor, hasPart, propertyShape, type InputIssue, type Shape } from '../../core/params/shape';
import { getOwn, isPlainObject, memoize, scalarString, type Path } from '../../core/support/values';

type Key = Path[number];

/** Whether a shape has, at any depth, something like `z.coerce.string()`. */
const makesStrings = memoize((root: Shape): boolean => hasPart(root, ({ isOwnString }) => isOwnString));

const isLongInteger = (value: unknown): boolean => Number.isInteger(value) && !Number.isSafeInteger(value);

const mayHoldLongInteger = (value: unknown): boolean => typeof value === 'object' || isLongInteger(value);

/** Whether a number would come out as a string. It would not if another branch of a union takes the number. */
function makesStringOfNumber({ isOwnString, isOwnNumber, open, types = [] }: Shape): boolean {
  if (!isOwnString || open) return false;
  const takesNumber = isOwnNumber === true || types.includes('number') || types.includes('int');
  return !takesNumber;
}

/** The items or properties that may hold a long integer, each with its shape. */
function childrenOf(value: unknown, { item, objects }: Shape): [key: Key, shape: Shape | undefined][] {
  if (item && Array.isArray(value)) {
    const indexes = [...value.keys()].filter((index) => mayHoldLongInteger(value[index]));
    return indexes.map((index) => [index, item(index)]);
  }
  if (!objects || !isPlainObject(value)) return [];
  const branches = branchesFor(objects, (name) => scalarString(getOwn(value, name)));
  const names = Object.keys(value).filter((name) => mayHoldLongInteger(value[name]));
  return names.map((name) => [name, propertyShape(branches, name)]);
}

function visit(value: unknown, shape: Shape, path: Key[], issues: InputIssue[]): void {
  if (isLongInteger(value) && makesStringOfNumber(shape))
    addIssue(issues, { path: [...path], ...NOT_EXACT, value });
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
