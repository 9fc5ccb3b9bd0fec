import fc from 'fast-check';

// A description is a schema in no library's words, such as { kind: 'list', item: { kind: 'int' } }.

const NAMES = ['a', 'b', 'c'];
const leaves = (...kinds) => fc.constantFrom(...kinds.map((kind) => ({ kind })));
const literal = fc.constantFrom('x', 'y').map((value) => ({ kind: 'literal', value }));
const listOf = (inner) => inner.map((item) => ({ kind: 'list', item }));
const recordOf = (inner) => inner.map((item) => ({ kind: 'record', item }));
const nullable = (inner) => inner.map((item) => ({ kind: 'nullable', item }));
const unionOf = (inner) => fc.tuple(inner, inner).map((branches) => ({ kind: 'union', branches }));

function objectOf(inner) {
  const field = fc.record({ name: fc.constantFrom(...NAMES), item: inner, isOptional: fc.boolean() });
  return fc
    .uniqueArray(field, { selector: ({ name }) => name, minLength: 1 })
    .map((fields) => ({ kind: 'object', fields }));
}

/** An object that holds itself in a list, or a union of two such objects that share the list's name. */
function recursiveOf(inner) {
  const children = { name: 'children', item: { kind: 'list', item: { kind: 'self' } }, isOptional: true };
  const node = objectOf(inner).map(({ fields }) => ({ kind: 'object', fields: [...fields, children] }));
  return fc.oneof(node, unionOf(node)).map((item) => ({ kind: 'recursive', item }));
}

function nested(leaf, depth, wrappers) {
  if (depth === 0) return leaf;
  const inner = nested(leaf, depth - 1, wrappers);
  return fc.oneof({ arbitrary: leaf, weight: 2 }, ...wrappers.map((wrap) => wrap(inner)));
}

const CONTAINERS = [objectOf, listOf, recordOf];
const jsonLeaf = fc.oneof(leaves('string', 'number', 'int', 'boolean'), literal);
const json = nested(jsonLeaf, 1, [...CONTAINERS, nullable, unionOf]);
const textLeaf = fc.oneof(leaves('string'), literal);

/** Dates stand outside unions, where the reference app can tell without the schema which strings they are. */
export const jsonDescription = objectOf(
  nested(fc.oneof(json, leaves('date'), unionOf(objectOf(json)), recursiveOf(json)), 1, [
    ...CONTAINERS,
    nullable,
  ]),
);

const queryLeaf = leaves('string', 'number', 'int', 'boolean');
export const flatDescription = objectOf(fc.oneof(queryLeaf, literal, listOf(queryLeaf)));

export const textDescription = objectOf(
  fc.oneof(nested(textLeaf, 2, CONTAINERS), unionOf(objectOf(textLeaf)), recursiveOf(textLeaf)),
);

const word = fc.constantFrom('x', 'y', '1', 'true', 'é &=+');
const noise = fc.constantFrom(null, true, 0, 1.5, 'x', '7', [], ['x'], {}, { a: 1 }, { a: { b: 'x' } });

export const fittingValuesFor = (root) => valuesOf(root, false);

/** Values for a description. They have an unnamed property now and then, and some have one part that may not fit. */
export function valuesFor(root) {
  return fc.oneof({ arbitrary: valuesOf(root, false), weight: 2 }, valuesOf(root, true));
}

function valuesOf(description, isNoisy, self?, depth = 0) {
  function inner(item) {
    const fitting = valuesOf(item, isNoisy, self, depth);
    return isNoisy ? fc.oneof({ arbitrary: fitting, weight: 4 }, noise) : fitting;
  }
  const { kind, item, fields, branches, value } = description;
  const makers = {
    string: () => word,
    number: () => fc.constantFrom(0, -2.5, 1e15, 1e-7),
    int: () => fc.integer(),
    boolean: () => fc.boolean(),
    literal: () => fc.constant(value),
    date: () => fc.nat().map((seconds) => new Date(seconds * 1000)),
    nullable: () => fc.option(inner(item)),
    union: () => fc.oneof(...branches.map(inner)),
    list: () =>
      item.kind === 'self' && depth > 2 ? fc.constant([]) : fc.array(inner(item), { maxLength: 2 }),
    record: () =>
      fc.dictionary(fc.constantFrom(...NAMES), inner(item), { maxKeys: 2, noNullPrototype: true }),
    recursive: () => valuesOf(item, isNoisy, item, 0),
    self: () => valuesOf(self, isNoisy, self, depth + 1),
    object() {
      const named = Object.fromEntries(fields.map((field) => [field.name, inner(field.item)]));
      const requiredKeys = fields.filter(({ isOptional }) => !isOptional).map(({ name }) => name);
      return fc.record({ ...named, unnamed: word }, { requiredKeys, noNullPrototype: true });
    },
  };
  return makers[kind]();
}
