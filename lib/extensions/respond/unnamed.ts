import {
  ANY,
  branchesFor,
  declares,
  hasPart,
  keepsOthers,
  propertyShape,
  unionOf,
  type ObjectShape,
  type Shape,
} from '../../core/params/shape';
import { isRecord, memoize, safeGet, scalarString, type Path } from '../../core/support/values';
import { propertiesToVisit } from './find-object';
import { afterToJson, hasNoJson, hasToJson, isMasked } from './result-values';

type Properties = Readonly<Record<string, unknown>>;

function branchesOf(value: Properties, objects: readonly ObjectShape[]): readonly ObjectShape[] {
  return branchesFor(objects, (name) => scalarString(value[name]));
}

/** A plain object with the properties that a schema reads of this one: its own, and those named, which may be getters. */
function propertiesOf(object: Properties, objects: readonly ObjectShape[]): Properties {
  const named = objects.flatMap(({ names }) => names).filter((name) => name in object);
  return Object.fromEntries([...Object.keys(object), ...named].map((name) => [name, object[name]]));
}

/** Exchanges those properties that came from a model, and that the schema does not name, for those of the model's JSON. */
function withUnnamedOfJson(
  properties: Properties,
  model: Properties,
  objects: readonly ObjectShape[],
): Properties {
  const json = afterToJson(model);
  if (!isRecord(json)) return properties;
  const isNamed = (name: string): boolean => declares(objects, name);
  const kept = Object.entries(properties).filter(
    ([name]) => isNamed(name) || Object.hasOwn(json, name) || !(name in model),
  );
  return Object.fromEntries([...kept, ...Object.entries(json).filter(([name]) => !isNamed(name))]);
}

const hasOpenObject = memoize((root: Shape): boolean =>
  hasPart(root, ({ objects = [] }) => keepsOthers(objects)),
);

/** Whether an open object's output would have the model's properties without the `toJSON` that hides some of them. */
function losesToJson(value: Properties): boolean {
  // One that is an own property is copied along with the others.
  return hasToJson(value) && !Object.hasOwn(value, 'toJSON') && isRecord(afterToJson(value));
}

function inheritsEnumerableToJson(model: Properties): boolean {
  for (const name in model) if (name === 'toJSON') return true;
  return false;
}

/** A plain object that stands for a model before an open object of the schema. */
function standInFor(model: Properties, objects: readonly ObjectShape[]): Properties {
  const standIn = withUnnamedOfJson(propertiesOf(model, objects), model, objects);
  if (!inheritsEnumerableToJson(model)) return standIn;
  // A library may copy such a `toJSON`, as Mongoose's is, into its output. There it also masks named properties, so ours must.
  const json = afterToJson(model);
  const masks = Object.keys(standIn)
    .map((name) => [name, safeGet(json, name)] as const)
    .filter(([name, inJson]) => declares(objects, name) && isMasked(inJson, standIn[name]));
  if (masks.length === 0) return standIn;
  function toJSON(this: Properties): Properties {
    return { ...this, ...Object.fromEntries(masks) };
  }
  return { ...standIn, toJSON };
}

function exposeIn(value: unknown, { item, objects, open }: Shape): unknown {
  if (open) return value;
  if (Array.isArray(value)) {
    const items = item ? Array.from(value, (inner, index) => exposeIn(inner, item(index))) : value;
    return items.some((inner, index) => inner !== value[index]) ? items : value;
  }
  if (!objects || !isRecord(value) || hasNoJson(value)) return value;

  const branches = branchesOf(value, objects);
  const isOpenModel = keepsOthers(branches) && losesToJson(value);
  const object = isOpenModel ? standInFor(value, branches) : value;
  const changed = propertiesToVisit(object, objects).flatMap(([name, shape = ANY]) => {
    const inner = safeGet(object, name);
    const exposed = exposeIn(inner, shape);
    return Object.is(exposed, inner) ? [] : [[name, exposed] as const];
  });
  return changed.length > 0 ? { ...propertiesOf(object, branches), ...Object.fromEntries(changed) } : object;
}

/**
 * A result as the input of a library that builds its output anew, and so leaves each `toJSON` behind. Where the schema
 * has an open object, a model shows it only those unnamed properties that its JSON has. What changes is copied.
 */
export function exposeOnlyJson(result: unknown, shape: Shape): unknown {
  return hasOpenObject(shape) ? exposeIn(result, shape) : result;
}

/**
 * The shape that a lazy or conditional schema picked. A library may pick by the input when it casts, and the property that it
 * picked by may be gone from the output. Below the top it picks again by the output, when it validates.
 */
function resolved(shape: Shape, input: unknown, output: unknown, parent: object | undefined): Shape {
  if (!shape.resolve) return shape;
  const byInput = shape.resolve(input ?? output, parent);
  return parent && input !== output ? unionOf([byInput, shape.resolve(output, parent)]) : byInput;
}

/**
 * A schema's output without the properties that it does not name, at any depth below an object that drops those. Some
 * libraries drop them at that one level, and a `toJSON` can add them after the check. Elsewhere `onKept` is told.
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
    drops: boolean,
  ): unknown {
    path.push(key);
    const output: unknown = Reflect.get(parent, key);
    const isScalar = typeof output !== 'object' || output === null;
    const result = isScalar ? output : visit(safeGet(inputParent, key), output, shape, drops, parent);
    path.pop();
    return result;
  }

  function visitObject(
    input: unknown,
    value: Properties,
    branches: readonly ObjectShape[],
    isBelowDrop: boolean,
  ): object {
    const drops = isBelowDrop || branches.every(({ others }) => others === 'dropped');
    const isOpen = branches.some(({ others }) => !others);
    const properties = Object.keys(value).flatMap((name): [string, unknown][] => {
      if (!isOpen && !declares(branches, name)) {
        if (drops || value[name] === undefined) return [];
        onKept([...path, name]);
      }
      return [[name, visitAt(name, input, value, propertyShape(branches, name) ?? ANY, drops)]];
    });
    return Object.fromEntries(properties);
  }

  function visit(
    input: unknown,
    output: unknown,
    shape: Shape,
    isBelowDrop: boolean,
    parent?: object,
  ): unknown {
    if (typeof output !== 'object' || output === null) return output;
    const { item, objects, open } = resolved(shape, input, output, parent);
    // A copy would hide a promise or a Map from the check for those.
    if (open || !(item ?? objects) || hasNoJson(output)) return output;
    const value = afterToJson(output);
    if (Array.isArray(value)) {
      return item
        ? Array.from(value, (_inner, index) => visitAt(index, input, value, item(index), isBelowDrop))
        : value;
    }
    if (!objects || !isRecord(value)) return value;

    const branches = branchesOf(value, objects);
    const hasLostToJson = isRecord(input) && hasToJson(input) && !hasToJson(output) && keepsOthers(branches);
    const properties = hasLostToJson ? withUnnamedOfJson(value, input, branches) : value;
    return visitObject(input, properties, branches, isBelowDrop);
  }
  return visit(rootInput, rootOutput, root, false);
}
