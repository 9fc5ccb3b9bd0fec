import type { FieldIssue } from '../../schemas/field-issue';
import { ANY, branchesFor, memberShape, type Shape } from '../../schemas/shape';
import { aPlainObject } from '../../support/options';
import { remembering } from '../../support/remembering';
import { own, scalarText, type Path } from '../../support/values';
import { MAX_ITEMS } from '../2-gather/fields';
import { toDate } from './date';

/** A recursive schema may make new schemas without end. One with more parts than this is taken to have dates. */
const MAX_SHAPES = 2000;

/** A tuple's items differ by their index. */
const PROBED_INDEXES = [0, 1, 2, 3, 4, 5, 6, 7, MAX_ITEMS];

const holdsDates = remembering((root: Shape): boolean => {
  const shapes = new Set([root]);
  for (const { types, item, objects = [] } of shapes) {
    if (types?.includes('date') || shapes.size > MAX_SHAPES) return true;
    for (const index of item ? PROBED_INDEXES : []) shapes.add(item?.(index) ?? root);
    for (const { names, shapeOf, rest } of objects) {
      for (const shape of [...names.map(shapeOf), rest?.() ?? root]) shapes.add(shape);
    }
  }
  return false;
});

function revive(value: unknown, shape: Shape, path: Path, all: FieldIssue[]): unknown {
  const { types, values, item, objects, open } = shape;
  const issues = shape.forgiving ? [] : all;
  if (typeof value === 'string') {
    if (!types?.includes('date') || open || types.includes('string') || values?.includes(value)) return value;
    const conversion = toDate(value);
    if (conversion.refusal) issues.push({ path, ...conversion.refusal, value });
    return conversion.refusal ? value : conversion.value;
  }
  if (Array.isArray(value))
    return item ? value.map((one, at) => revive(one, item(at), [...path, at], issues)) : value;
  if (!objects || !aPlainObject.test(value)) return value;
  const branches = branchesFor(objects, (name) => scalarText(own(value, name)));
  return Object.fromEntries(
    Object.entries(value as object).map(([name, member]) => [
      name,
      revive(member, memberShape(branches, name) ?? ANY, [...path, name], issues),
    ]),
  );
}

/** A JSON value as it is, except that strings become dates where the shape wants those, since JSON has none. */
export function reviveDates(value: unknown, shape: Shape, path: Path, issues: FieldIssue[]): unknown {
  return holdsDates(shape) ? revive(value, shape, path, issues) : value;
}
