// The bad bodies of bench/bad-bodies.mjs, and each library's schemas for them.
const OPERATORS = ['and', 'or', 'not'];

function nested(depth) {
  return depth === 0 ? {} : { of: [nested(depth - 1)] };
}

/** As many copies of an item as fit into this many bytes of JSON. */
const listOf = (item, bytes) => Array(Math.floor((bytes - 2) / (JSON.stringify(item).length + 1))).fill(item);

function longKeys(bytes) {
  // One key with its list takes 49 kB, so a smaller body has a shorter pair.
  const scale = Math.min(1, bytes / 100_000);
  const entries = listOf(['k'.repeat(48_000 * scale), Array(200 * scale).fill(null)], bytes);
  return Object.fromEntries(entries.map(([key, items], index) => [index + key, items]));
}

/** Each gives a body of about this many bytes. */
export const BODIES = {
  'bad items': (bytes) => JSON.stringify(listOf({}, bytes)),
  'recursive union': (bytes) => JSON.stringify(listOf(nested(20), bytes)),
  'long keys': (bytes) => JSON.stringify(longKeys(bytes)),
  'long integer': (bytes) => `{"id":9007199254740993,"rest":[${listOf(1, bytes - 40)}]}`,
  'syntax error': (bytes) => `[${listOf(1, bytes - 1)},]`,
};

function zod({ z }) {
  const group = (op) => z.object({ op: z.literal(op), of: z.array(filter) });
  const since = z.object({ op: z.literal('since'), at: z.date() });
  const filter = z.lazy(() => z.discriminatedUnion('op', [...OPERATORS.map(group), since]));
  return {
    'bad items': z.array(z.object({ name: z.string() })),
    'recursive union': z.array(filter),
    'long keys': z.record(z.string(), z.array(z.string())),
    'long integer': z.object({ id: z.number(), name: z.string() }),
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
    'long integer': v.object({ id: v.number(), name: v.string() }),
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
    'long integer': type({ id: 'number', name: 'string' }),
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
    'long integer': Joi.object({ id: Joi.number(), name: Joi.string().required() }),
    complaint: (schema, body) => schema.validate(body).error?.message,
  };
}

function yup({ array, date, lazy, number, object, string }) {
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
    'long integer': object({ id: number(), name: string().required() }),
    complaint: (schema, body) =>
      schema.validate(body).then(
        () => undefined,
        (error) => error.message,
      ),
  };
}

/** Each gives a schema for every body that is JSON, and `complaint`, which checks a body in the library's default way. */
export const LIBRARIES = {
  'Zod 3': () => import('zod3').then(zod),
  'Zod 4': () => import('zod').then(zod),
  Valibot: () => import('valibot').then(valibot),
  ArkType: () => import('arktype').then(arktype),
  'Joi 17': () => import('joi17').then(joi),
  'Joi 18': () => import('joi').then(joi),
  Yup: () => import('yup').then(yup),
};
