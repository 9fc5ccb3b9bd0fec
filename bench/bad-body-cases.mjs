// The bad bodies of bench/bad-bodies.mjs, and each library's schemas for them.
const OPERATORS = ['and', 'or', 'not'];

function nested(depth) {
  return depth === 0 ? {} : { of: [nested(depth - 1)] };
}

/** As many copies of an item as fit into this many bytes of JSON. */
const listOf = (item, bytes) => Array(Math.floor((bytes - 2) / (JSON.stringify(item).length + 1))).fill(item);

export const BODIES = {
  'bad items': (bytes) => listOf({}, bytes),
  'recursive union': (bytes) => listOf(nested(20), bytes),
  'long keys'(bytes) {
    const entries = listOf(['k'.repeat(48_000), Array(200).fill(null)], bytes);
    return Object.fromEntries(entries.map(([key, items], index) => [index + key, items]));
  },
};

function zod({ z }) {
  const group = (op) => z.object({ op: z.literal(op), of: z.array(filter) });
  const since = z.object({ op: z.literal('since'), at: z.date() });
  const filter = z.lazy(() => z.discriminatedUnion('op', [...OPERATORS.map(group), since]));
  return {
    'bad items': z.array(z.object({ name: z.string() })),
    'recursive union': z.array(filter),
    'long keys': z.record(z.string(), z.array(z.string())),
    complaint: (schema, body) => schema.safeParse(body).error?.issues[0].message,
  };
}

function valibot(v) {
  const group = (op) => v.object({ op: v.literal(op), of: v.array(v.lazy(() => filter)) });
  const filter = v.variant('op', [
    ...OPERATORS.map(group),
    v.object({ op: v.literal('since'), at: v.date() }),
  ]);
  return {
    'bad items': v.array(v.object({ name: v.string() })),
    'recursive union': v.array(filter),
    'long keys': v.record(v.string(), v.array(v.string())),
    complaint: (schema, body) => v.safeParse(schema, body).issues?.[0].message,
  };
}

function arktype({ scope, type }) {
  const groups = Object.fromEntries(OPERATORS.map((op) => [op, { op: `'${op}'`, of: 'filter[]' }]));
  const since = { op: "'since'", at: 'Date' };
  const { filter } = scope({ ...groups, since, filter: 'and | or | not | since' }).export();
  return {
    'bad items': type({ name: 'string' }).array(),
    'recursive union': filter.array(),
    'long keys': type({ '[string]': 'string[]' }),
    complaint: (schema, body) => schema['~standard'].validate(body).issues?.[0].message,
  };
}

function joi({ default: Joi }) {
  const group = (op) =>
    Joi.object({ op: Joi.valid(op).required(), of: Joi.array().items(Joi.link('#filter')) });
  const since = Joi.object({ op: Joi.valid('since').required(), at: Joi.date() });
  return {
    'bad items': Joi.array().items(Joi.object({ name: Joi.string().required() })),
    'recursive union': Joi.array().items(Joi.alternatives(...OPERATORS.map(group), since).id('filter')),
    'long keys': Joi.object().pattern(Joi.string(), Joi.array().items(Joi.string())),
    complaint: (schema, body) => schema.validate(body).error?.message,
  };
}

function yup({ array, date, lazy, object, string }) {
  const filter = lazy((value) => (OPERATORS.includes(value?.op) ? group : since));
  const group = object({ op: string().required(), of: array(filter) });
  const since = object({ op: string().required().oneOf(['since']), at: date() });
  const strings = array(string());
  return {
    'bad items': array(object({ name: string().required() })),
    'recursive union': array(filter),
    'long keys': lazy((value) =>
      object(Object.fromEntries(Object.keys(value ?? {}).map((key) => [key, strings]))),
    ),
    complaint: (schema, body) =>
      schema.validate(body).then(
        () => undefined,
        (error) => error.message,
      ),
  };
}

/** Each gives a schema for every body, and `complaint`, which checks a body in the library's default way. */
export const LIBRARIES = {
  'Zod 3': () => import('zod3').then(zod),
  'Zod 4': () => import('zod').then(zod),
  Valibot: () => import('valibot').then(valibot),
  ArkType: () => import('arktype').then(arktype),
  'Joi 17': () => import('joi17').then(joi),
  'Joi 18': () => import('joi').then(joi),
  Yup: () => import('yup').then(yup),
};
