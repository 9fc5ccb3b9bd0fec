import type { StandardJSONSchemaV1 } from '@standard-schema/spec';
import {
  ANY,
  scalar,
  UNKNOWN_SHAPE,
  type ObjectShape,
  type ScalarType,
  type Shape,
} from '../../core/params/shape';
import { getOwn, isRecord, memoize, safeGet, valueAt } from '../../core/support/values';
import { objectOf, type LibraryObject, type Schema, type Side } from './adapter';
import { FILE, unionKeepingFiles } from './files';

/** Marks a part that a library could not describe. It is an error unless the app's own metadata has filled it in. */
export const UNDESCRIBED = 'x-undescribed';

/** Marks a part that takes only an instance of a class. */
export const OF_A_CLASS = 'x-instance';

/** Marks a part whose class is `File` or `Blob`. */
export const A_FILE = 'x-file';

/** How the types that JSON lacks are sent. No JSON value fits the last two. */
export const NATIVE: Readonly<Record<string, LibraryObject | undefined>> = {
  date: { type: 'string', format: 'date-time' },
  bigint: { type: 'integer' },
  file: { type: 'string', format: 'binary', contentEncoding: 'binary' },
  void: { not: {} },
  undefined: { not: {} },
};

/** A part's JSON Schema over our default for its type. What the app wrote wins, and another type voids the default. */
export function withNative(type: string, jsonSchema: LibraryObject): LibraryObject {
  const native = NATIVE[type];
  const hasOtherType = jsonSchema.type !== undefined && jsonSchema.type !== native?.type;
  return hasOtherType ? jsonSchema : { ...native, ...jsonSchema };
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

/** Follows a `$ref` that points into the same document, such as `#/$defs/Node`. */
function resolveReference(reference: unknown, root: unknown): unknown {
  if (typeof reference !== 'string' || !reference.startsWith('#')) return undefined;
  const escapedKeys = reference.split('/').slice(1);
  return valueAt(
    root,
    escapedKeys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~')),
  );
}

function toJsonSchema(schema: Schema, side: Side, libraryOptions: LibraryObject): unknown {
  try {
    return converterOf(schema)?.[side]({ target: 'draft-2020-12', libraryOptions });
  } catch {
    // A schema that cannot be converted counts as one without a converter.
    return undefined;
  }
}

/** What a library does with an object's other properties, where its JSON Schema does not tell. */
interface Meanings {
  /** For an object with `additionalProperties: false`. */
  readonly closed?: ObjectShape['others'];
  /** For an object that says nothing of them. Default: they pass. */
  readonly unsaid?: ObjectShape['others'];
}

/** What an object does with undeclared properties. Undefined means that the app has given them a schema. */
function othersOf(node: LibraryObject, meanings: Meanings): ObjectShape['others'] {
  if (node.additionalProperties === false) return meanings.closed;
  const describesOthers = Boolean(node.additionalProperties ?? node.patternProperties);
  return describesOthers ? undefined : (meanings.unsaid ?? 'passed');
}

/** The nodes that a node refers to or combines. */
function linkedNodes(node: LibraryObject, root: LibraryObject): LibraryObject[] {
  return [resolveReference(node.$ref, root), node.anyOf, node.oneOf, node.allOf].flat().filter(isRecord);
}

/** Reads a JSON Schema. Each node is read once and only when needed, so that the document may be recursive. */
function shapeOfDocument(root: LibraryObject, meanings: Meanings): Shape {
  const shapeOfNode = memoize((node: LibraryObject): Shape => {
    if (node[A_FILE]) return FILE;
    const values = 'const' in node ? [node.const] : node.enum;
    if (Array.isArray(values)) return { values };

    const types: unknown[] = [node.type ?? []].flat();
    const shapes = [
      ...types.map((type) => shapeOfType(type, node)),
      ...linkedNodes(node, root).map(shapeOfNode),
    ];
    const shape = shapes.length > 0 ? unionKeepingFiles(shapes) : ANY;
    return node[OF_A_CLASS] ? { ...shape, wantsInstance: true } : shape;
  });

  const shapeWithDefault = memoize((node: LibraryObject): Shape => {
    const shape = shapeOfNode(node);
    return 'default' in node ? { ...shape, defaultOf: () => node.default } : shape;
  });

  /** The shape of an item or a property. Where that has no schema, it takes anything. */
  function shapeOfChild(node: unknown): Shape {
    return isRecord(node) ? shapeWithDefault(node) : ANY;
  }

  function shapeOfObject(node: LibraryObject): Shape {
    const { properties, additionalProperties } = node;
    const rest = additionalProperties === false ? undefined : () => shapeOfChild(additionalProperties);
    return objectOf(isRecord(properties) ? properties : {}, shapeOfChild, rest, othersOf(node, meanings));
  }

  function shapeOfType(type: unknown, node: LibraryObject): Shape {
    if (type === 'array')
      return { item: (index) => shapeOfChild(getOwn(node.prefixItems, index) ?? node.items) };
    if (type === 'object') return shapeOfObject(node);
    const scalarType = SCALARS[String(type)];
    return scalarType ? scalar(scalarType) : {};
  }

  return shapeOfNode(root);
}

/** The shape that a schema's Standard JSON Schema gives, if it has one. */
export function jsonSchemaShape(
  schema: Schema,
  side: Side,
  libraryOptions: LibraryObject,
  meanings: Meanings = {},
): Shape {
  const root = toJsonSchema(schema, side, libraryOptions);
  return isRecord(root) ? shapeOfDocument(root, meanings) : UNKNOWN_SHAPE;
}
