import type { StandardJSONSchemaV1 } from '@standard-schema/spec';
import {
  ANY,
  scalar,
  unionOf,
  UNKNOWN_SHAPE,
  type Members,
  type ScalarType,
  type Shape,
} from '../../core/params/shape';
import { getOwn, isRecord, memoize, safeGet } from '../../core/support/values';
import { objectOf, type LibraryObject, type Schema, type Side } from './adapter';

/** Marks a part that a library could not describe. It is an error unless the app's own metadata has filled it in. */
export const UNDESCRIBED = 'x-undescribed';

/** Marks a part that takes only an instance of a class. */
export const OF_A_CLASS = 'x-instance';

/** How the types that JSON lacks are sent. No JSON value fits the last two. */
export const NATIVE: Readonly<Record<string, LibraryObject | undefined>> = {
  date: { type: 'string', format: 'date-time' },
  bigint: { type: 'integer' },
  void: { not: {} },
  undefined: { not: {} },
};

/** A part's JSON Schema over our default for its type. What the app wrote wins, and another type voids the default. */
export function withNative(type: string, written: LibraryObject): LibraryObject {
  const native = NATIVE[type];
  const hasOtherType = written.type !== undefined && written.type !== native?.type;
  return hasOtherType ? written : { ...native, ...written };
}

/** The converter of a schema that has a Standard JSON Schema. */
export function converterOf(schema: unknown): StandardJSONSchemaV1.Converter | undefined {
  return safeGet(safeGet(schema, '~standard'), 'jsonSchema') as StandardJSONSchemaV1.Converter | undefined;
}

const SCALARS: Readonly<Record<string, ScalarType | undefined>> = {
  string: 'string',
  number: 'number',
  integer: 'int',
  boolean: 'bool',
  date: 'date',
  bigint: 'bigint',
};

function resolve(reference: unknown, root: unknown): unknown {
  if (typeof reference !== 'string' || !reference.startsWith('#')) return undefined;
  const keys = reference.split('/').slice(1);
  return keys.reduce((holder, key) => getOwn(holder, key.replaceAll('~1', '/').replaceAll('~0', '~')), root);
}

/** The shape that a schema's Standard JSON Schema gives, if it has one. `closed` says what a closed object does. */
export function jsonSchemaShape(
  schema: Schema,
  side: Side,
  libraryOptions: LibraryObject,
  closed?: Members['others'],
): Shape {
  let root: unknown;
  try {
    root = converterOf(schema)?.[side]({ target: 'draft-2020-12', libraryOptions });
  } catch {
    // It then counts as a schema without one.
  }
  const shapeAt = (node: unknown): Shape => (isRecord(node) ? withDefault(node) : ANY);
  const withDefault = memoize((node: LibraryObject): Shape =>
    'default' in node ? { ...learn(node), defaultOf: () => node.default } : learn(node),
  );

  function typed(type: unknown, node: LibraryObject): Shape {
    const { prefixItems, items, properties, additionalProperties: rest } = node;
    if (type === 'array') return { item: (index) => shapeAt(getOwn(prefixItems, index) ?? items) };
    if (type === 'object')
      return objectOf(
        isRecord(properties) ? properties : {},
        shapeAt,
        rest === false ? undefined : () => shapeAt(rest),
        rest === false ? closed : (rest ?? node.patternProperties) ? undefined : 'passed',
      );
    const known = SCALARS[String(type)];
    return known ? scalar(known) : {};
  }

  const learn = memoize((node: LibraryObject): Shape => {
    const values = 'const' in node ? [node.const] : node.enum;
    if (Array.isArray(values)) return { values };
    const linked = [resolve(node.$ref, root), node.anyOf, node.oneOf, node.allOf].flat().filter(isRecord);
    const shapes = [...[node.type ?? []].flat().map((type) => typed(type, node)), ...linked.map(learn)];
    const shape = shapes.length > 0 ? unionOf(shapes) : ANY;
    return node[OF_A_CLASS] ? { ...shape, wantsInstance: true } : shape;
  });
  return isRecord(root) ? learn(root) : UNKNOWN_SHAPE;
}
