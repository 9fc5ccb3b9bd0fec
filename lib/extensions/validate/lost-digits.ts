import { addIssue } from '../../core/errors/issues';
import { NOT_EXACT } from '../../core/params/numbers';
import {
  branchesForJson,
  hasPart,
  propertyShape,
  type InputIssue,
  type Shape,
} from '../../core/params/shape';
import { isPlainObject, memoize, type Path } from '../../core/support/values';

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

function visitChild(
  key: Key,
  value: unknown,
  shape: Shape | undefined,
  path: Key[],
  issues: InputIssue[],
): void {
  if (!shape) return;
  path.push(key);
  visit(value, shape, path, issues);
  path.pop();
}

function visit(value: unknown, shape: Shape, path: Key[], issues: InputIssue[]): void {
  const { item, objects } = shape;
  if (isLongInteger(value) && makesStringOfNumber(shape)) {
    addIssue(issues, { path: [...path], ...NOT_EXACT, value });
  } else if (item && Array.isArray(value)) {
    value.forEach((inner, index) => {
      if (mayHoldLongInteger(inner)) visitChild(index, inner, item(index), path, issues);
    });
  } else if (objects && isPlainObject(value)) {
    const branches = branchesForJson(objects, value);
    for (const name of Object.keys(value)) {
      const inner = value[name];
      if (mayHoldLongInteger(inner)) visitChild(name, inner, propertyShape(branches, name), path, issues);
    }
  }
}

/**
 * Adds an issue for each long integer that the schema would make a string of. This is for a body that another parser
 * has read: it has rounded such an integer, so the string would have other digits than the client sent.
 */
export function rejectLostDigits(value: unknown, shape: Shape, path: Path, issues: InputIssue[]): void {
  if (mayHoldLongInteger(value) && makesStrings(shape)) visit(value, shape, [...path], issues);
}
