// Keeps a response from leaking properties that its `returns` schema does not name.
//
// A "model" is an object whose `toJSON` may hide some of its properties, as a Mongoose document may hide a password.
// An "open object" is an object in the schema that keeps the properties that it does not name.

import {
  ANY,
  declares,
  hasPart,
  keepsOthers,
  propertyShape,
  unionOf,
  type ObjectShape,
  type Shape,
} from '../../core/params/shape';
import { isRecord, memoize, safeGet, type Path } from '../../core/support/values';
import { branchesOf, branchesToVisit, propertiesToVisit, readProperty, withHandler } from './find-object';
import { afterToJson, hasNoJson, hasToJson, isMasked } from './result-values';

type Properties = Readonly<Record<string, unknown>>;

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

/** Assigning to `__proto__` would set the object's prototype. */
function setOwn(object: Record<string, unknown>, name: string, value: unknown): void {
  if (name === '__proto__') Object.defineProperty(object, name, { value, enumerable: true });
  else object[name] = value;
}

/** A plain object with the properties that a schema reads of this one: its own, and those named, which may be getters. */
function propertiesOf(object: Properties, objects: readonly ObjectShape[]): Properties {
  const named = objects.flatMap(({ names }) => names).filter((name) => name in object);
  return Object.fromEntries(
    [...Object.keys(object), ...named].map((name) => [name, withHandler(object[name])]),
  );
}

/**
 * Takes a model's unnamed properties from its JSON instead of from the model, so that what `toJSON` hides stays
 * hidden.
 */
function withUnnamedFromJson(
  properties: Properties,
  model: Properties,
  objects: readonly ObjectShape[],
): Properties {
  const json = afterToJson(model);
  if (!isRecord(json)) return properties;
  const isNamed = (name: string): boolean => declares(objects, name);
  const isHiddenByToJson = (name: string): boolean => !Object.hasOwn(json, name) && name in model;
  const kept = Object.entries(properties).filter(([name]) => isNamed(name) || !isHiddenByToJson(name));
  const unnamedInJson = Object.entries(json).filter(([name]) => !isNamed(name));
  return Object.fromEntries([...kept, ...unnamedInJson]);
}

const hasOpenObject = memoize((root: Shape): boolean =>
  hasPart(root, ({ objects = [] }) => keepsOthers(objects)),
);

/** Whether an open object's output would have the model's properties without the `toJSON` that hides some of them. */
function losesToJson(value: Properties): boolean {
  // A `toJSON` that is an own property is copied to the output along with the others, and so is not lost.
  return hasToJson(value) && !Object.hasOwn(value, 'toJSON') && isRecord(afterToJson(value));
}

function inheritsEnumerableToJson(model: Properties): boolean {
  for (const name in model) if (name === 'toJSON') return true;
  return false;
}

/** The named properties for which a model's `toJSON` writes something else, such as `'***'`, with what it writes. */
function masksOf(
  model: Properties,
  standIn: Properties,
  objects: readonly ObjectShape[],
): (readonly [string, unknown])[] {
  const json = afterToJson(model);
  return Object.keys(standIn)
    .map((name) => [name, safeGet(json, name)] as const)
    .filter(([name, inJson]) => declares(objects, name) && isMasked(inJson, standIn[name]));
}

/** The plain object that an open object of the schema is given in place of a model. */
function standInFor(model: Properties, objects: readonly ObjectShape[]): Properties {
  const standIn = withUnnamedFromJson(propertiesOf(model, objects), model, objects);
  if (!inheritsEnumerableToJson(model)) return standIn;
  // A schema library may copy an enumerable `toJSON`, such as Mongoose's, to its output, where it masks named
  // properties too. So the stand-in gets a `toJSON` that masks the same ones.
  const masks = masksOf(model, standIn, objects);
  if (masks.length === 0) return standIn;
  function toJSON(this: Properties): Properties {
    return { ...this, ...Object.fromEntries(masks) };
  }
  return { ...standIn, toJSON };
}

/** Puts a stand-in in place of each model that meets an open object. A value that holds none is returned as it is. */
function withStandIns(value: unknown, { item, objects, open }: Shape): unknown {
  if (open) return value;
  if (Array.isArray(value)) {
    const items = item ? Array.from(value, (inner, index) => withStandIns(inner, item(index))) : value;
    return items.some((inner, index) => inner !== value[index]) ? items : value;
  }
  if (!objects || !isRecord(value) || hasNoJson(value)) return value;

  const branches = branchesOf(value, objects);
  const isOpenModel = keepsOthers(branches) && losesToJson(value);
  const object = isOpenModel ? standInFor(value, branches) : value;
  const changed = propertiesToVisit(object, branchesToVisit(value, objects)).flatMap(
    ([name, shape = ANY]) => {
      const inner = readProperty(object, name);
      const replaced = withStandIns(inner, shape);
      return Object.is(replaced, inner) ? [] : [[name, replaced] as const];
    },
  );
  return changed.length > 0 ? { ...propertiesOf(object, branches), ...Object.fromEntries(changed) } : object;
}

/**
 * Prepares a handler's result for a schema library that builds a new output, which has no `toJSON`. An open object then
 * gets only those unnamed properties of a model that are in the model's JSON. The result itself is not changed.
 */
export function exposeOnlyJson(result: unknown, shape: Shape): unknown {
  return hasOpenObject(shape) ? withStandIns(result, shape) : result;
}

/**
 * The shape that a lazy or conditional schema picked for a value. A library may pick twice: by the input when it casts,
 * and, for a nested value, by the output when it validates. The two can differ, since casting may drop the deciding property.
 */
function pickedShape(shape: Shape, input: unknown, output: unknown, parent: object | undefined): Shape {
  if (!shape.resolve) return shape;
  const byInput = shape.resolve(input ?? output, parent);
  return parent && input !== output ? unionOf([byInput, shape.resolve(output, parent)]) : byInput;
}

/**
 * Removes the properties that a schema does not name from its output, in and at any depth below an object that drops
 * unnamed properties. Some libraries drop them only at that object's own level, and a `toJSON` can add more after the
 * check. Anywhere else an unnamed property is kept, and `onKept` gets its path, unless the schema asks to keep it.
 */
export function dropUnnamed(
  rootInput: unknown,
  rootOutput: unknown,
  root: Shape,
  onKept: (path: Path) => void,
): unknown {
  const path: (string | number)[] = [];

  function visitAt(
    key: string | number,
    inputParent: unknown,
    parent: object,
    shape: Shape,
    isBelowDrop: boolean,
  ): unknown {
    path.push(key);
    const output: unknown = Reflect.get(parent, key);
    const result = isObject(output)
      ? visit(safeGet(inputParent, key), output, shape, isBelowDrop, parent)
      : output;
    path.pop();
    return result;
  }

  function visitObject(
    input: unknown,
    value: Properties,
    branches: readonly ObjectShape[],
    isBelowDrop: boolean,
  ): object {
    const dropsUnnamed = isBelowDrop || branches.every(({ others }) => others === 'dropped');
    const allowsUnnamed = branches.some(({ others }) => !others);
    const kept: Record<string, unknown> = {};
    for (const name of Object.keys(value)) {
      const isUnnamed = !allowsUnnamed && !declares(branches, name);
      if (isUnnamed && dropsUnnamed) continue;
      const output = value[name];
      if (isUnnamed && output === undefined) continue;
      if (isUnnamed) onKept([...path, name]);
      const shape = isObject(output) ? propertyShape(branches, name) : undefined;
      setOwn(kept, name, shape ? visitAt(name, input, value, shape, dropsUnnamed) : output);
    }
    return kept;
  }

  function visit(
    input: unknown,
    output: unknown,
    shape: Shape,
    isBelowDrop: boolean,
    parent?: object,
  ): unknown {
    if (!isObject(output)) return output;
    const { item, objects, open } = pickedShape(shape, input, output, parent);
    const describesContents = !open && (item ?? objects) !== undefined;
    // A promise or a Map is not copied, since a later check has to find it and report it.
    if (!describesContents || hasNoJson(output)) return output;
    const value = afterToJson(output);
    if (Array.isArray(value)) {
      return item
        ? Array.from(value, (_inner, index) => visitAt(index, input, value, item(index), isBelowDrop))
        : value;
    }
    if (!objects || !isRecord(value)) return value;

    const branches = branchesOf(value, objects);
    const hasLostToJson = isRecord(input) && hasToJson(input) && !hasToJson(output) && keepsOthers(branches);
    const properties = hasLostToJson ? withUnnamedFromJson(value, input, branches) : value;
    return visitObject(input, properties, branches, isBelowDrop);
  }
  return visit(rootInput, rootOutput, root, false);
}
