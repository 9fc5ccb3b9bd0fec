// Finds the place in a schema that an uploaded file's field name, such as `book[photos][]`, stands for.

import { invalidFormat, type Rejection } from '../../core/params/conversion';
import { FORBIDDEN_KEY, MAX_ITEMS, TOO_MANY } from '../../core/params/fields';
import { declares, propertyShape, unionOf, type Shape } from '../../core/params/shape';
import { rootOf } from '../../core/params/spellings';
import type { Path } from '../../core/support/values';
import { alternativesOf, takesFile, takesListOfFiles } from '../schemas/files';

/** Where the schema takes a file or a list of files. With a `rejection`, the field name comes close but cannot be used. */
export interface Place {
  readonly path: Path;
  readonly shape: Shape;
  readonly rejection?: Rejection;
}

const INDEX = /^(?:0|[1-9]\d*)$/;
const WRONG_BRACKETS = invalidFormat('has brackets that do not fit; number the items of a list, as in [0]');

/** One shape with the items and the properties of all alternatives. */
function structureOf(shape: Shape): Shape {
  return unionOf(alternativesOf(shape));
}

/** The shape of an item or a property, if there can be one under this key. */
export function shapeUnder(shape: Shape, key: string): Shape | undefined {
  const { item, objects = [] } = structureOf(shape);
  return item && INDEX.test(key) ? item(Number(key)) : propertyShape(objects, key);
}

export function takesFiles(shape: Shape): boolean {
  return takesFile(shape) || takesListOfFiles(shape);
}

/** Splits `book[photos][]` into `book` and `photos`, unless the schema declares the name with its brackets. */
function keysOf(fieldName: string, root: Shape): string[] {
  const isDeclaredWhole = declares(structureOf(root).objects ?? [], fieldName);
  const name = rootOf(fieldName);
  if (isDeclaredWhole || name === fieldName || !fieldName.endsWith(']')) return [fieldName];
  const keys = [name, ...fieldName.slice(name.length + 1, -1).split('][')];
  return keys.at(-1) === '' ? keys.slice(0, -1) : keys;
}

/** The place that the keys have reached, if the remaining ones may have been meant for a file of the schema's. */
function nearMiss(path: Path, shape: Shape, remainingKeys: readonly string[]): Place | undefined {
  const [key, ...laterKeys] = remainingKeys;
  const lacksOnlyIndex = key === '' && structureOf(shape).item && follow(['0', ...laterKeys], shape);
  const isNear = path.length > 0 && (takesFiles(shape) || lacksOnlyIndex);
  return isNear ? { path, shape, rejection: WRONG_BRACKETS } : undefined;
}

function rejectionOfPath(path: Path): Rejection | undefined {
  if (path.includes('__proto__')) return FORBIDDEN_KEY;
  return path.some((key) => typeof key === 'number' && key >= MAX_ITEMS) ? TOO_MANY : undefined;
}

function follow(keys: readonly string[], root: Shape): Place | undefined {
  const path: Path[number][] = [];
  let shape = root;
  for (const [depth, key] of keys.entries()) {
    const inner = shapeUnder(shape, key);
    if (!inner) return nearMiss(path, shape, keys.slice(depth));
    const isIndex = depth > 0 && structureOf(shape).item !== undefined && INDEX.test(key);
    path.push(isIndex ? Number(key) : key);
    shape = inner;
  }
  return takesFiles(shape) ? { path, shape, rejection: rejectionOfPath(path) } : undefined;
}

/** Undefined means that the schema names no file there, and so is not to see this one. */
export function placeOf(fieldName: string, root: Shape): Place | undefined {
  return follow(keysOf(fieldName, root), root);
}
