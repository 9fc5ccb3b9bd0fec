import type { IsLiteral } from '../../core/params/fields';
import { ANY, declares, memberShape, UNKNOWN_SHAPE, type Members, type Shape } from '../../core/params/shape';
import { compileSpec, paramChecks, type Param } from '../../core/params/spec';
import type { CoerceSpec } from '../../core/params/spec-types';
import type { Schema } from '../schemas/adapter';
import { shapeOf } from '../schemas/adapters';
import { converterOf } from '../schemas/json-schema';

/** How to read a request for one schema. */
export interface SchemaPlan {
  readonly schema: Schema;
  readonly shape: Shape;
  /** The top-level objects of the shape, or one that takes any name. */
  readonly objects: readonly Members[];
  /** The entries of the `coerce` option, by their names and by their aliases. */
  readonly coerced: ReadonlyMap<string, Param>;
}

export function compileCoerce(owner: string, coerce: CoerceSpec = {}): Param[] {
  const { type, of, separator, alias } = paramChecks;
  return compileSpec(owner, coerce, true, { type, of, separator, alias });
}

/** Gives a function for the plan. It is made on first use, since a lazy schema may name one that comes later. */
export function planFor(schema: Schema, declared: readonly Param[]): () => SchemaPlan {
  let plan: SchemaPlan | undefined;
  return () => {
    if (plan) return plan;
    const shape = shapeOf(schema);
    const objects = shape.objects ?? [
      { names: [], shapeOf: () => UNKNOWN_SHAPE, rest: () => (shape.open === 'any' ? ANY : UNKNOWN_SHAPE) },
    ];
    const coerced = new Map(declared.flatMap((param) => param.names.map((name) => [name, param] as const)));
    return (plan = { schema, shape, objects, coerced });
  };
}

/** Whether the schema or the `coerce` option speaks of this name. */
export function isNamed({ objects, coerced }: SchemaPlan, name: string): boolean {
  return coerced.has(name) || declares(objects, name);
}

/** The shape of one parameter. `coerce` fills in what the schema leaves open, and wins where it has no JSON Schema. */
export function shapeFor(plan: SchemaPlan, branches: readonly Members[], name: string): Shape | undefined {
  const learnt = memberShape(branches, name);
  const param = plan.coerced.get(name);
  if (!param) return learnt;
  if (learnt?.item && !param.of)
    return {
      ...learnt,
      separator: param.separator,
      ...(param.separator && learnt.types?.includes('own') && { types: undefined }),
    };
  const isSettled = learnt?.types && !learnt.types.includes('own') && converterOf(plan.schema);
  return isSettled ? learnt : { ...param.shape, hasFallback: learnt?.hasFallback };
}

/**
 * Brackets are read under a name that is declared, or where the schema takes lists or objects under any name.
 * `nestsAny` reads them under any other name that the schema keeps, too.
 */
export function literalNames(plan: SchemaPlan, nestsAny: boolean): IsLiteral {
  return (name, root, isSpelledTwice) => {
    if (isNamed(plan, name)) return true;
    if (isNamed(plan, root)) return false;
    // The app's parser keeps the spellings apart, so a guard has seen them as two names.
    if (isSpelledTwice) return true;
    const rest = memberShape(plan.objects, root);
    return !rest || !(nestsAny || rest.item || rest.objects || rest.open === 'unknown');
  };
}

/** Each parameter that the schema declares, with its aliases. */
export function namesOf({ objects, coerced }: SchemaPlan): (readonly string[])[] {
  return objects.flatMap(({ names }) => names.map((name) => coerced.get(name)?.names ?? [name]));
}
