import { isPlainObject, safeGet } from '../../core/support/values';

const MAX_VALUES = 1000;
const MAX_PATH_LENGTH = 1000;

/**
 * Whether an input is too large to ask Joi or Yup for all of its issues. They build an error for each, with the whole
 * path in its message. If the schema tries several branches at each level, a value counts once for each way to reach it.
 * The walk ends at the first limit that it meets, so a cycle does no harm.
 */
export function isLarge(input: unknown, branchesPerLevel = 1): boolean {
  let visits = 0;

  function exceedsLimit(value: unknown, pathLength: number, ways: number): boolean {
    visits += ways;
    if (visits > MAX_VALUES || pathLength > MAX_PATH_LENGTH) return true;
    const waysBelow = ways * branchesPerLevel;
    if (Array.isArray(value))
      return value.length > MAX_VALUES || value.some((item) => exceedsLimit(item, pathLength + 1, waysBelow));
    if (!isPlainObject(value)) return false;
    return Object.keys(value).some((key) =>
      exceedsLimit(safeGet(value, key), pathLength + key.length + 1, waysBelow),
    );
  }
  return exceedsLimit(input, 0, 1);
}
