import type { IsLiteral } from '../../core/params/fields';
import {
  ANY,
  declares,
  propertyShape,
  UNKNOWN_SHAPE,
  type ObjectShape,
  type Shape,
} from '../../core/params/shape';
import { compileSpec, paramChecks, type Param } from '../../core/params/spec';
import type { CoerceSpec } from '../../core/params/spec-types';
import * as is from '../../core/support/checks';
import type { Schema } from '../schemas/adapter';
import { shapeOf } from '../schemas/adapters';
import { converterOf } from '../schemas/json-schema';

/** How to read a request for one schema. */
export interface SchemaPlan {
  readonly schema: Schema;
  readonly shape: Shape;
  /** The top-level objects of the shape, or one that takes any name. */
  readonly objects: readonly ObjectShape[];
  /** The entries of the `coerce` option, by their names and by their aliases. */
  readonly coerced: ReadonlyMap<string, Param>;
}

/** Options whose `coerce` may also be false. The exported option types lack that, so that code which reads them compiles. */
export type WithCoerceOff<Options> = Omit<Options, 'coerce'> & {
  /** The types that cannot be learnt from the schema. With false, it gets what Express parsed, and converts for itself. */
  coerce?: CoerceSpec | false;
};

export const aCoerceOption: is.Check = {
  expected: 'a plain object, or false to leave conversion to the schema',
  test: (value) => value === false || is.plainObject.test(value),
};

export function compileCoerce(owner: string, coerce: CoerceSpec | false = {}): Param[] {
  if (coerce === false) return [];
  const { type, of, separator, alias } = paramChecks;
  return compileSpec(owner, coerce, true, { type, of, separator, alias });
}

/** Stands in for a schema that shows no object, so that it still gets every name. */
function objectWithAnyName({ open }: Shape): ObjectShape {
  return { names: [], shapeOf: () => UNKNOWN_SHAPE, rest: () => (open === 'any' ? ANY : UNKNOWN_SHAPE) };
}

function makePlan(schema: Schema, declared: readonly Param[]): SchemaPlan {
  const shape = shapeOf(schema);
  const objects = shape.objects ?? [objectWithAnyName(shape)];
  const coerced = new Map(declared.flatMap((param) => param.names.map((name) => [name, param] as const)));
  return { schema, shape, objects, coerced };
}

/** Returns a getter for the plan. The plan is made on first use, since a lazy schema may name one that is defined later. */
export function planFor(schema: Schema, declared: readonly Param[]): () => SchemaPlan {
  let plan: SchemaPlan | undefined;
  return () => {
    plan ??= makePlan(schema, declared);
    return plan;
  };
}

/** Whether the schema or the `coerce` option speaks of this name. */
export function isNamed({ objects, coerced }: SchemaPlan, name: string): boolean {
  return coerced.has(name) || declares(objects, name);
}

function withSeparator(list: Shape, separator: string | undefined): Shape {
  // A branch that converts for itself would take the string whole, before it is split.
  if (separator && list.types?.includes('own')) return { ...list, separator, types: undefined };
  return { ...list, separator };
}

/** The shape of one parameter. `coerce` fills in what the schema leaves open, and wins where it has no JSON Schema. */
export function shapeFor(
  plan: SchemaPlan,
  branches: readonly ObjectShape[],
  name: string,
): Shape | undefined {
  const fromSchema = propertyShape(branches, name);
  const param = plan.coerced.get(name);
  if (!param) return fromSchema;
  if (fromSchema?.item && !param.of) return withSeparator(fromSchema, param.separator);

  const hasKnownTypes = fromSchema?.types !== undefined && !fromSchema.types.includes('own');
  if (hasKnownTypes && converterOf(plan.schema)) return fromSchema;
  return { ...param.shape, hasFallback: fromSchema?.hasFallback };
}

function mayTakeListOrObject({ item, objects, open }: Shape): boolean {
  return open === 'unknown' || Boolean(item ?? objects);
}

/**
 * Returns a test for the names whose brackets are only characters. Brackets make a list or an object under a declared
 * name, or where the schema takes those under any name. With `nestsAny`, they do under every name that the schema keeps.
 */
export function literalNames(plan: SchemaPlan, nestsAny: boolean): IsLiteral {
  return (name, root, isSpelledTwice) => {
    if (isNamed(plan, name)) return true;
    if (isNamed(plan, root)) return false;
    // The app's parser keeps the spellings apart, so the app's own checks have seen them as two names.
    if (isSpelledTwice) return true;
    const shapeOfOthers = propertyShape(plan.objects, root);
    if (!shapeOfOthers) return true;
    return !nestsAny && !mayTakeListOrObject(shapeOfOthers);
  };
}

/** Each parameter that the schema declares, with its aliases. */
export function namesOf({ objects, coerced }: SchemaPlan): (readonly string[])[] {
  return objects.flatMap(({ names }) => names.map((name) => coerced.get(name)?.names ?? [name]));
}
