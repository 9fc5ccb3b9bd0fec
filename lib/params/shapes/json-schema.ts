import type { StandardJSONSchemaV1, StandardSchemaV1 } from '@standard-schema/spec';
import { remembering } from '../../support/remembering';
import { isRecord, own } from '../../support/values';
import { ANY, objectOf, scalar, unionOf, type ScalarType, type Shape } from '../shape';

type Node = Record<string, unknown>;

const SCALARS: Readonly<Record<string, ScalarType | undefined>> = {
  string: 'string',
  number: 'number',
  integer: 'int',
  boolean: 'bool',
  date: 'date',
  bigint: 'bigint',
};

/** Has ArkType name the two types that JSON Schema lacks, and others pass over what they cannot say. */
const libraryOptions = {
  fallback: ({ base, code, domain }: Node): unknown =>
    code === 'date' || domain === 'bigint' ? { type: domain ?? code } : base,
  unrepresentable: 'any',
  errorMode: 'ignore',
};

function resolve(reference: unknown, root: unknown): unknown {
  if (typeof reference !== 'string' || !reference.startsWith('#')) return undefined;
  const keys = reference.split('/').slice(1);
  return keys.reduce((holder, key) => own(holder, key.replaceAll('~1', '/').replaceAll('~0', '~')), root);
}

/** The shape that a schema's Standard JSON Schema gives, if it has one. This is how ArkType is read. */
export function jsonSchemaShape(schema: StandardSchemaV1): Shape | undefined {
  const { jsonSchema } = schema['~standard'] as Partial<StandardJSONSchemaV1.Props>;
  let root: unknown;
  try {
    root = jsonSchema?.input({ target: 'draft-2020-12', libraryOptions });
  } catch {
    // It then counts as a schema without one.
  }
  const shapeAt = (node: unknown): Shape => (isRecord(node) ? withDefault(node) : ANY);
  const withDefault = remembering((node: Node): Shape =>
    'default' in node ? { ...learn(node), defaultOf: () => node.default } : learn(node),
  );

  function typed(type: unknown, node: Node): Shape {
    const { prefixItems, items, properties, additionalProperties: rest } = node;
    if (type === 'array') return { item: (index) => shapeAt(own(prefixItems, index) ?? items) };
    if (type === 'object')
      return objectOf(
        isRecord(properties) ? properties : {},
        shapeAt,
        rest === false ? undefined : () => shapeAt(rest),
      );
    const known = SCALARS[String(type)];
    return known ? scalar(known) : {};
  }

  const learn = remembering((node: Node): Shape => {
    const values = 'const' in node ? [node.const] : node.enum;
    if (Array.isArray(values)) return { values };
    const linked = [resolve(node.$ref, root), node.anyOf, node.oneOf, node.allOf].flat().filter(isRecord);
    const shapes = [...[node.type ?? []].flat().map((type) => typed(type, node)), ...linked.map(learn)];
    return shapes.length > 0 ? unionOf(shapes) : ANY;
  });
  return isRecord(root) ? learn(root) : undefined;
}
