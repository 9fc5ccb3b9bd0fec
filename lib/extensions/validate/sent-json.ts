// Prepares a value that came as JSON for a schema.

import type { LargeNumbers } from '../../core/json/large-numbers';
import { convertJson } from '../../core/params/json';
import type { InputIssue, Shape } from '../../core/params/shape';
import type { Path } from '../../core/support/values';
import { convertLargeNumbers } from './large-numbers';

/** Converts a value's large numbers, if it has any, and then its dates and bigints. */
export function convertSentJson(
  value: unknown,
  numbers: LargeNumbers | undefined,
  shape: Shape,
  path: Path,
  issues: InputIssue[],
): unknown {
  const exact = numbers === undefined ? value : convertLargeNumbers(value, numbers, shape, path, issues);
  return convertJson(exact, shape, path, issues);
}
