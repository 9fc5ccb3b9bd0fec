import type { FieldIssue } from '../errors/issues';
import { getOwn, memoize, scalarString } from '../support/values';

/** In the order in which they are tried for a string. `'own'` is a scalar that the schema converts for itself. */
const SCALAR_TYPES = ['string', 'own', 'number', 'int', 'bigint', 'bool', 'date'] as const;

export type ScalarType = (typeof SCALAR_TYPES)[number];

/** The properties of an object. Their shapes are asked for only when needed, so that a schema may be recursive. */
export interface ObjectShape {
  readonly names: readonly string[];
  readonly shapeOf: (name: string) => Shape;
  /** The shape of any other property, if the schema keeps it. */
  readonly rest?: () => Shape;
  /** What its library does with other properties, unless the schema declares them: `'passed'` lets them pass by default. */
  readonly others?: 'passed' | 'dropped' | 'refused';
  /**
   * The names that the schema moves to other names, where its library shows them. A pattern is not listed, and
   * nor is a name that is kept inside a transform.
   */
  readonly renames?: readonly string[];
}

/** What a parameter accepts, whichever library or spec said so. A union has several of these at once. */
export interface Shape {
  readonly types?: readonly ScalarType[];
  /** Fixed values, such as the `'all'` beside a number, or a union's discriminator. */
  readonly values?: readonly unknown[];
  /** The shape of a list's item. A tuple has a different one at each index. */
  readonly item?: (index: number) => Shape;
  /** What separates a list's items where they come in one string. */
  readonly separator?: string;
  /** The objects that it accepts. A union may have several. */
  readonly objects?: readonly ObjectShape[];
  /** It takes whatever was sent: because it takes anything, or because its types could not be learnt. */
  readonly open?: 'any' | 'unknown';
  /** The scalar that it converts for itself is a number. */
  readonly isOwnNumber?: boolean;
  /** The schema itself makes a string of a number, as `z.coerce.string()` does. */
  readonly isOwnString?: boolean;
  /** It asks for an instance of a class, as `z.instanceof` does, or has only a test of the app's, as `z.custom` has. */
  readonly wantsInstance?: boolean;
  /** Whether it asks for a `File`. It is asked only when that matters, since it may run the app's test. */
  readonly takesFile?: () => boolean;
  /** Where else to look for files: in a union's branches, or in the schema after a converter. */
  readonly standsFor?: readonly Shape[];
  /** It has a converter of the app's own, which also gets a repeated name as a list, and brackets as they were sent. */
  readonly hasConverter?: boolean;
  /** Gives the shape for one value, where a condition or a lazy schema picks it. */
  readonly resolve?: (value: unknown, parent: unknown) => Shape;
  /** The schema has a fallback for what it cannot take, so nothing is rejected before it runs. */
  readonly hasFallback?: boolean;
  /** Whether a blank string means something to it. It is asked only when one comes, since it may run the app's code. */
  readonly takesBlank?: () => boolean;
  /** Its library makes everything optional by default, so a missing body is an empty object to it. */
  readonly isOptionalByDefault?: boolean;
  /** The app wrote a message into the schema for a value of the wrong type. */
  readonly hasMessage?: boolean;
  /** Gives its default, for a help text. */
  readonly defaultOf?: () => unknown;
}

/** An issue that we found before the schema ran. `shape` is there if a string could not be converted to it. */
export interface InputIssue extends FieldIssue {
  readonly shape?: Shape;
}

export const ANY: Shape = { open: 'any' };
export const UNKNOWN_SHAPE: Shape = { open: 'unknown' };
export const INSTANCE: Shape = { open: 'unknown', wantsInstance: true };

/** An object that takes any property. */
export const OPEN_OBJECTS: readonly ObjectShape[] = [{ names: [], shapeOf: () => ANY, rest: () => ANY }];

export const scalar = (type: ScalarType): Shape => ({ types: [type] });

/** False for a shape such as that of `null`, which no string or object fits. */
export const takesInput = ({ types, values, item, objects, open }: Shape): boolean =>
  Boolean(types ?? values ?? item ?? objects ?? open);

const distinct = <T>(items: readonly T[]): T[] => [...new Set(items)];

/** Whether every branch that can be sent at all asks for an instance of a class. */
function wantOnlyInstances(shapes: readonly Shape[]): boolean {
  if (!shapes.some((shape) => shape.wantsInstance)) return false;
  return shapes.filter(takesInput).every((shape) => shape.wantsInstance);
}

type ItemShapes = NonNullable<Shape['item']>;

/** A client picks the length of a list, so only this many of its items have their shapes kept. */
const MAX_KEPT_ITEMS = 100;

/** The items of a union of lists. Keeping their shapes speeds up the "recursive union" among the bad bodies. */
function unionOfItems(lists: readonly ItemShapes[]): ItemShapes {
  const kept: Shape[] = [];
  return (index) => {
    const shape = kept[index] ?? boundedUnionOf(lists.map((item) => item(index)));
    if (index < MAX_KEPT_ITEMS) kept[index] = shape;
    return shape;
  };
}

/** The shape that accepts what any of these accepts. */
function combine(shapes: readonly Shape[]): Shape {
  const types = SCALAR_TYPES.filter((type) => shapes.some((shape) => shape.types?.includes(type)));
  const values = distinct(shapes.flatMap((shape) => shape.values ?? []));
  const items = distinct(shapes.flatMap((shape) => shape.item ?? []));
  const objects = distinct(shapes.flatMap((shape) => shape.objects ?? []));
  return {
    types: types.length > 0 ? types : undefined,
    values: values.length > 0 ? values : undefined,
    item: items.length > 1 ? unionOfItems(items) : items[0],
    objects: objects.length > 0 ? objects : undefined,
    open: shapes.find((shape) => shape.open)?.open,
    isOwnNumber: shapes.some((shape) => shape.isOwnNumber),
    isOwnString: shapes.some((shape) => shape.isOwnString),
    wantsInstance: wantOnlyInstances(shapes),
    hasConverter: shapes.some((shape) => shape.hasConverter),
    hasFallback: shapes.some((shape) => shape.hasFallback),
    takesBlank: () => shapes.some((shape) => shape.takesBlank?.()),
  };
}

/** The unions made so far, as a tree with one level for each shape in a list. */
interface KnownUnions {
  union?: Shape;
  readonly longer: WeakMap<Shape, KnownUnions>;
}

const knownUnions: KnownUnions = { longer: new WeakMap() };
const branchesByUnion = new WeakMap<Shape, readonly Shape[]>();

/** The cache entry for this list of shapes. Missing entries are added on the way. */
function entryFor(shapes: readonly Shape[]): KnownUnions {
  let entry = knownUnions;
  for (const shape of shapes) {
    const next = entry.longer.get(shape) ?? { longer: new WeakMap() };
    entry.longer.set(shape, next);
    entry = next;
  }
  return entry;
}

function unionOfBranches(branches: readonly Shape[]): Shape {
  const entry = entryFor(branches);
  if (!entry.union) {
    entry.union = combine(branches);
    branchesByUnion.set(entry.union, branches);
  }
  return entry.union;
}

export const branchesOf = (shape: Shape): readonly Shape[] => branchesByUnion.get(shape) ?? [shape];

/** A union holds each branch once, and the same branches give the same union. So a recursive one does not grow with depth. */
export function unionOf(shapes: readonly Shape[]): Shape {
  const [first] = shapes;
  if (first && shapes.every((shape) => shape === first)) return first;
  const entry = entryFor(shapes);
  entry.union ??= unionOfBranches(distinct(shapes.flatMap(branchesOf)));
  return entry.union;
}

/** A recursive schema may make new schemas without end, so there is a limit to the parts that are looked at. */
export const MAX_PARTS = 2000;

/** The union of the shapes that several branches have for one property or item. One that is too large is unknown. */
function boundedUnionOf(shapes: readonly Shape[]): Shape {
  const union = unionOf(shapes);
  return shapes.length > 1 && branchesOf(union).length > MAX_PARTS ? UNKNOWN_SHAPE : union;
}

/** A property that takes only fixed values, as a union's discriminator does. */
interface FixedProperty {
  readonly name: string;
  /** Its values, as strings. */
  readonly allowed: ReadonlySet<string>;
}

const fixedProperties = /* @__PURE__ */ memoize(({ names, shapeOf }: ObjectShape): FixedProperty[] =>
  names.flatMap((name) => {
    const { values, types, open } = shapeOf(name);
    const takesOtherValues = Boolean(types ?? open);
    if (!values || takesOtherValues) return [];
    return [{ name, allowed: new Set(values.map(String)) }];
  }),
);

const fixedNames = /* @__PURE__ */ memoize((objects: readonly ObjectShape[]) =>
  distinct(objects.flatMap(fixedProperties).map(({ name }) => name)),
);

/** Gives what was sent for a property, as a string. */
type SentValue = (name: string) => string | undefined;

function agreesWith(object: ObjectShape, sentValue: SentValue): boolean {
  return fixedProperties(object).every(({ name, allowed }) => {
    const sent = sentValue(name);
    return sent === undefined || allowed.has(sent);
  });
}

/** A property that has fixed values in every object of a union, and the objects that take each of its values. */
interface Discriminator {
  readonly name: string;
  readonly objectsByValue: Readonly<Record<string, readonly ObjectShape[]>>;
}

const discriminatorOf = /* @__PURE__ */ memoize((objects: readonly ObjectShape[]): Discriminator | null => {
  const allowedIn = (object: ObjectShape, name: string): ReadonlySet<string> | undefined =>
    fixedProperties(object).find((property) => property.name === name)?.allowed;
  const name = fixedNames(objects).find((fixed) => objects.every((object) => allowedIn(object, fixed)));
  if (name === undefined) return null;

  const objectsByValue = Object.create(null) as Record<string, ObjectShape[]>;
  for (const object of objects) {
    for (const value of allowedIn(object, name) ?? []) (objectsByValue[value] ??= []).push(object);
  }
  return { name, objectsByValue };
});

/** The objects that may agree with what was sent. With a discriminator, a union of any size takes one lookup. */
function candidatesFor(objects: readonly ObjectShape[], sentValue: SentValue): readonly ObjectShape[] {
  const discriminator = discriminatorOf(objects);
  const sent = discriminator ? sentValue(discriminator.name) : undefined;
  if (discriminator && sent !== undefined) return discriminator.objectsByValue[sent] ?? [];
  const hasFixedProperty = fixedNames(objects).some((name) => sentValue(name) !== undefined);
  return hasFixedProperty ? objects : [];
}

/** Of a union's objects, those whose fixed properties agree with what was sent. If none does, all of them. */
export function branchesFor(objects: readonly ObjectShape[], sentValue: SentValue): readonly ObjectShape[] {
  if (objects.length === 1) return objects;
  const agreeing = candidatesFor(objects, sentValue).filter((object) => agreesWith(object, sentValue));
  // The same array is returned where possible, since results are cached by it.
  const narrowsDown = agreeing.length > 0 && agreeing.length < objects.length;
  return narrowsDown ? agreeing : objects;
}

/** As `branchesFor`, for an object that was sent as JSON. */
export function branchesForJson(objects: readonly ObjectShape[], sent: object): readonly ObjectShape[] {
  return branchesFor(objects, (name) => scalarString(getOwn(sent, name)));
}

/** What any of these objects accepts under one name. Undefined if none of them keeps that name. */
export function propertyShape(objects: readonly ObjectShape[], name: string): Shape | undefined {
  const declaring = objects.filter(({ names }) => names.includes(name));
  if (declaring.length > 0) return boundedUnionOf(declaring.map(({ shapeOf }) => shapeOf(name)));

  const restShapes = objects.map(({ rest }) => rest?.()).filter((shape) => shape !== undefined);
  return restShapes.length > 0 ? boundedUnionOf(restShapes) : undefined;
}

/** Whether a property that is not declared gets into the output. */
export function keepsOthers(objects: readonly ObjectShape[]): boolean {
  return objects.some(({ rest, others }) => {
    const removesOthers = others === 'dropped' || others === 'refused';
    return rest !== undefined && !removesOthers;
  });
}

export function declares(objects: readonly ObjectShape[], name: string): boolean {
  return objects.some(({ names }) => names.includes(name));
}

/** A tuple's items differ by their index, so the first few are looked at, and one that stands for the rest. */
const PROBED_INDEXES = [0, 1, 2, 3, 4, 5, 6, 7, 1000];

/** The shapes of a shape's items and properties. */
export function partsOf({ item, objects = [] }: Shape): Shape[] {
  const items = item ? PROBED_INDEXES.map((index) => item(index)) : [];
  const properties = objects.flatMap(({ names, shapeOf, rest }) => {
    const declared = names.map(shapeOf);
    return rest ? [...declared, rest()] : declared;
  });
  return [...items, ...properties];
}

/** Whether a shape, or one at any depth inside it, passes the test. One with too many parts is taken to pass. */
export function hasPart(root: Shape, test: (shape: Shape) => unknown): boolean {
  const seen = new Set([root]);
  const pending = [root];
  for (let shape = pending.shift(); shape; shape = pending.shift()) {
    if (test(shape) || seen.size > MAX_PARTS) return true;
    for (const part of partsOf(shape)) {
      if (!seen.has(part)) pending.push(part);
      seen.add(part);
    }
  }
  return false;
}
