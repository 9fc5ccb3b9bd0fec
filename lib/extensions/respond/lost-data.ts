// Finds data that a response would silently lose, such as a promise or a Map, which JSON writes as `{}`.

import { hasPart, propertyShape, type Shape } from '../../core/params/shape';
import { isRecord, memoize, safeGet, valueAt, type Path } from '../../core/support/values';
import { findObject, namesIn } from './find-object';
import { hasNoJson, hidesData } from './result-values';

/**
 * Whether the schema would see this value as an object with none of its properties. Most libraries accept a promise or a
 * Map that way if all the properties are optional.
 */
export function looksEmpty(value: object, shape: Shape): boolean {
  const wantsObject = !shape.open && shape.objects !== undefined;
  return wantsObject && hasNoJson(value) && !namesIn(shape).some((name) => name in value);
}

/** Whether an object in a schema's output has nothing but what the schema fills in by itself. */
function hasOnlyDefaults(output: Readonly<Record<string, unknown>>, { objects = [] }: Shape): boolean {
  return Object.keys(output).every((name) => {
    const shape = propertyShape(objects, name);
    const isFilledIn = shape?.hasFallback === true || shape?.defaultOf?.() !== undefined;
    return isFilledIn || output[name] === undefined;
  });
}

/** The path of a promise, a Map or the like that the schema neither dropped nor converted, but read as an empty object. */
export function findReadAsEmpty(input: unknown, output: unknown, root: Shape): Path | undefined {
  return findObject(input, root, (value, shape, path) => {
    if (!looksEmpty(value, shape) || safeGet(value, 'size') === 0) return false;
    const inOutput = valueAt(output, path);
    return isRecord(inOutput) && hasOnlyDefaults(inOutput, shape);
  });
}

/** Whether a schema, at any depth, takes whatever it is given, as `z.any()` does. */
export const hasOpenPart = memoize((shape: Shape): boolean => hasPart(shape, ({ open }) => open));

/** The path of a value in a schema's output whose data the client would not get. */
export function findUnsendable(output: unknown, root: Shape): Path | undefined {
  return findObject(output, root, (value, { open }) => (open ? hidesData(value) : hasNoJson(value)));
}

/** Whether a format's body still has this value in it, or any other whose data JSON cannot see. */
export function isLostIn(body: unknown, unsendable: unknown, seen = new Set<unknown>()): boolean {
  if (typeof body !== 'object' || body === null || seen.has(body)) return false;
  if (body === unsendable || hidesData(body)) return true;
  seen.add(body);
  return Object.values(body).some((inner) => isLostIn(inner, unsendable, seen));
}
