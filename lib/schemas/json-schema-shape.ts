import { remembering } from '../support/remembering';
import { isRecord, own } from '../support/values';
import type { Raw, Schema, Side } from './adapter';
import { converterOf } from './json-schema';
import { ANY, objectOf, scalar, unionOf, UNLEARNT, type Members, type ScalarType, type Shape } from './shape';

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
  return keys.reduce((holder, key) => own(holder, key.replaceAll('~1', '/').replaceAll('~0', '~')), root);
}

/** The shape that a schema's Standard JSON Schema gives, if it has one. `closed` says what a closed object does. */
export function jsonSchemaShape(
  schema: Schema,
  side: Side,
  libraryOptions: Raw,
  closed?: Members['others'],
): Shape {
  let root: unknown;
  try {
    root = converterOf(schema)?.[side]({ target: 'draft-2020-12', libraryOptions });
  } catch {
    // It then counts as a schema without one.
  }
  const shapeAt = (node: unknown): Shape => (isRecord(node) ? withDefault(node) : ANY);
  const withDefault = remembering((node: Raw): Shape =>
    'default' in node ? { ...learn(node), defaultOf: () => node.default } : learn(node),
  );

  function typed(type: unknown, node: Raw): Shape {
    const { prefixItems, items, properties, additionalProperties: rest } = node;
    if (type === 'array') return { item: (index) => shapeAt(own(prefixItems, index) ?? items) };
    if (type === 'object')
      return objectOf(
        isRecord(properties) ? properties : {},
        shapeAt,
        rest === false ? undefined : () => shapeAt(rest),
        rest === false ? closed : (rest ?? node.patternProperties) ? undefined : 'unsaid',
      );
    const known = SCALARS[String(type)];
    return known ? scalar(known) : {};
  }

  const learn = remembering((node: Raw): Shape => {
    const values = 'const' in node ? [node.const] : node.enum;
    if (Array.isArray(values)) return { values };
    const linked = [resolve(node.$ref, root), node.anyOf, node.oneOf, node.allOf].flat().filter(isRecord);
    const shapes = [...[node.type ?? []].flat().map((type) => typed(type, node)), ...linked.map(learn)];
    return shapes.length > 0 ? unionOf(shapes) : ANY;
  });
  return isRecord(root) ? learn(root) : UNLEARNT;
}
