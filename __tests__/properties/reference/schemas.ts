import { type } from 'arktype';
import Joi from 'joi';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import { z as z3 } from 'zod3';

/** Thrown for a description that a library has no schema for. */
class Inexpressible extends Error {}

const zod = (z) => ({
  string: () => z.string(),
  number: () => z.number(),
  int: () => z.number().int(),
  boolean: () => z.boolean(),
  date: () => z.date(),
  literal: (value) => z.literal(value),
  list: (item) => z.array(item),
  record: (item) => z.record(z.string(), item),
  nullable: (item) => item.nullable(),
  optional: (item) => item.optional(),
  union: (branches) => z.union(branches),
  object: (fields, unnamed) =>
    z.object(fields)[{ drop: 'strip', keep: 'passthrough', reject: 'strict' }[unnamed]](),
  self: (get) => z.lazy(get),
  parse: (schema, input) => schema.parse(input),
});

let joiIds = 0;

/** How each library says each kind of description, and how a plain app runs its schemas. */
export const LIBRARIES = {
  'Zod 4': zod(z),
  'Zod 3': zod(z3),
  Valibot: {
    string: v.string,
    number: v.number,
    int: () => v.pipe(v.number(), v.integer()),
    boolean: v.boolean,
    date: v.date,
    literal: v.literal,
    list: v.array,
    record: (item) => v.record(v.string(), item),
    nullable: v.nullable,
    optional: v.optional,
    union: v.union,
    object: (fields, unnamed) =>
      ({ drop: v.object, keep: v.looseObject, reject: v.strictObject })[unnamed](fields),
    self: v.lazy,
    parse: v.parse,
  },
  Joi: {
    convertsItself: true,
    string: () => Joi.string(),
    number: () => Joi.number(),
    int: () => Joi.number().integer(),
    boolean: () => Joi.boolean(),
    date: () => Joi.date(),
    literal: (value) => Joi.string().valid(value),
    list: (item) => Joi.array().items(item),
    record: (item) => Joi.object().pattern(Joi.string(), item),
    nullable: (item) => item.allow(null),
    required: (item) => item.required(),
    union: (branches) => Joi.alternatives(...branches),
    object: (fields, unnamed) =>
      unnamed === 'drop'
        ? Joi.object(fields).prefs({ stripUnknown: true })
        : Joi.object(fields).unknown(unnamed === 'keep'),
    recursive(build) {
      const id = `node${(joiIds += 1)}`;
      return build(Joi.link(`#${id}`)).id(id);
    },
    parse: (schema, input) => Joi.attempt(input, schema),
  },
  Yup: {
    convertsItself: true,
    string: yup.string,
    number: yup.number,
    int: () => yup.number().integer(),
    boolean: yup.boolean,
    date: yup.date,
    literal: (value) => yup.string().oneOf([value]),
    list: yup.array,
    nullable: (item) => item.nullable(),
    required: (item) => item.defined(),
    object(fields, unnamed) {
      const object = yup.object(fields).default(undefined);
      return { drop: () => object.stripUnknown(), keep: () => object, reject: () => object.exact() }[
        unnamed
      ]();
    },
    self: yup.lazy,
    parse: (schema, input) => schema.validateSync(input),
  },
  ArkType: {
    string: () => type('string'),
    number: () => type('number'),
    int: () => type('number.integer'),
    boolean: () => type('boolean'),
    date: () => type('Date'),
    literal: (value) => type.unit(value),
    list: (item) => item.array(),
    record: (item) => type({ '[string]': item }),
    nullable: (item) => item.or('null'),
    optional: (item) => item.optional(),
    union: ([first, second]) => first.or(second),
    object: (fields, unnamed) =>
      type({ ...fields, '+': { drop: 'delete', keep: 'ignore', reject: 'reject' }[unnamed] }),
    parse: (schema, input) => schema.assert(input),
  },
};

function build(library, description, unnamed, self?) {
  const inner = (item) => build(library, item, unnamed, self);
  const { kind, item, fields, branches, value } = description;
  if (kind === 'self') return self;
  if (kind === 'recursive') return buildRecursive(library, (link) => build(library, item, unnamed, link));
  if (!library[kind]) throw new Inexpressible();
  if (kind === 'union') return library.union(branches.map(inner));
  if (kind === 'literal') return library.literal(value);
  if (kind !== 'object') return item ? library[kind](inner(item)) : library[kind]();

  const entries = fields.map((field) => {
    const mark = field.isOptional ? library.optional : library.required;
    return [field.name, mark ? mark(inner(field.item)) : inner(field.item)];
  });
  return library.object(Object.fromEntries(entries), unnamed);
}

function buildRecursive(library, buildWith) {
  if (library.recursive) return library.recursive(buildWith);
  if (!library.self) throw new Inexpressible();
  const schema = buildWith(library.self(() => schema));
  return schema;
}

/** A library's schema for a description, if it has one. Its objects `drop`, `keep` or `reject` unnamed properties. */
export function schemaFor(library, description, unnamed) {
  try {
    return build(library, description, unnamed);
  } catch (error) {
    // ArkType declines a union whose branches overlap and would drop different properties.
    if (error instanceof Inexpressible || error.name === 'ParseError') return undefined;
    throw error;
  }
}
