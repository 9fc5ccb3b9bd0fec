import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import express from 'express';
import { reply, validateParams } from 'express-envelope';
import * as v from 'valibot';
import { z } from 'zod';
import { z as z3 } from 'zod/v3';
import { apiWith, appWith, send, showError } from '../../support/http';

const show = (_req, res) => reply(res, res.locals.params);
const api = (schema, options = undefined) =>
  apiWith({
    '/x': [validateParams(schema, options), show],
    '/x/:id': [validateParams(schema, options), show],
  });
const run = async (schema, query, payload = {}) =>
  (await send(api(schema), `/json/x${query}`, { json: { payload } })).body;
const rules = (body) => body.issues.map(({ path, rule }) => `${path.join('.')} ${rule}`);

const valibot = v.object({
  limit: v.optional(v.pipe(v.number(), v.integer())),
  active: v.optional(v.boolean()),
  zip: v.optional(v.string()),
});

describe.each(
  [
    [
      'Zod',
      z.object({
        limit: z.int().optional(),
        active: z.boolean().optional(),
        zip: z.string().optional(),
        at: z.date().optional(),
      }),
    ],
    ['ArkType', type({ 'limit?': 'number.integer', 'active?': 'boolean', 'zip?': 'string', 'at?': 'Date' })],
    ['Valibot with JSON Schema', toStandardJsonSchema(valibot)],
    ['Valibot with coerce', valibot, { coerce: { limit: 'int', active: 'bool' } }],
  ].map(([name, schema, options]) => ({ name, schema, options })),
)('$name', ({ schema, options }) => {
  const get = async (query) => (await send(api(schema, options), `/json/x${query}`)).body;

  test.each([
    ['?limit=5&active=false&zip=00501', { limit: 5, active: false, zip: '00501' }],
    ['?limit=&active=yes', { active: true }],
  ])('converts %s', async (query, params) => {
    expect((await get(query)).payload).toEqual(params);
  });

  test('refuses to guess, and reports every failure once', async () => {
    expect(rules(await get('?limit=5x&active=maybe&zip=%FF'))).toEqual([
      'limit not_an_integer',
      'active invalid',
      'zip invalid_format',
    ]);
    expect(rules(await get('?limit=9007199254740993'))).toEqual(['limit greater_than_threshold']);
  });

  test('leaves JSON as it is', async () => {
    const { body } = await send(api(schema, options), '/json/x', { json: { payload: { limit: '5' } } });
    expect(rules(body)).toEqual(['limit invalid']);
  });
});

const [text, number] = [v.string(), v.number()];
const table = [
  ['invalid', 1, z.string(), text, 'string'],
  ['invalid', 'x', z.boolean(), v.boolean(), 'boolean'],
  ['invalid', true, z.union([z.string(), z.number()]), v.union([text, number]), 'string|number'],
  ['required', undefined, z.string(), text, 'string'],
  ['required', null, z.string(), text, 'string'],
  ['required', '', z.string().min(1), v.pipe(text, v.nonEmpty()), 'string>0'],
  ['invalid_format', 'x', z.iso.date(), v.pipe(text, v.isoDate()), 'string.date.iso'],
  ['invalid_format', 'x', z.string().regex(/y/), v.pipe(text, v.regex(/y/)), '/y/'],
  ['too_short', 'abc', z.string().min(6), v.pipe(text, v.minLength(6)), 'string>=6'],
  ['too_short', [], z.array(z.string()).min(1), v.pipe(v.array(text), v.minLength(1)), 'string[]>=1'],
  ['too_long', 'abc', z.string().max(2), v.pipe(text, v.maxLength(2)), 'string<=2'],
  ['length_invalid', 'ab', z.string().length(3), v.pipe(text, v.length(3)), 'string==3'],
  ['greater_than_threshold', 8, z.number().max(5), v.pipe(number, v.maxValue(5)), 'number<=5'],
  ['greater_than_or_equal_to_threshold', 5, z.number().lt(5), v.pipe(number, v.ltValue(5)), 'number<5'],
  ['less_than_threshold', -1, z.number().min(0), v.pipe(number, v.minValue(0)), 'number>=0'],
  ['less_than_or_equal_to_threshold', 0, z.number().positive(), v.pipe(number, v.gtValue(0)), 'number>0'],
  ['not_an_integer', 1.5, z.int(), v.pipe(number, v.integer()), 'number.integer'],
  ['not_included', 'd', z.enum(['a', 'b']), v.picklist(['a', 'b']), "'a'|'b'"],
  ['not_included', 3, z.union([z.literal(1), z.literal(2)]), v.union([v.literal(1), v.literal(2)]), '1|2'],
  ['not_an_email_address', 'x', z.email(), v.pipe(text, v.email()), 'string.email'],
  ['multiple_of_invalid', 4, z.number().multipleOf(3), v.pipe(number, v.multipleOf(3)), 'number%3'],
  ['included', 'a', z.string().refine(() => false, 'included'), v.pipe(text, v.notValues(['a'])), undefined],
  [
    'taken',
    'a',
    z.string().refine(async () => false, { params: { rule: 'taken' } }),
    v.pipe(
      text,
      v.check(() => false, 'taken'),
    ),
    undefined,
  ],
];

test.each(table)('%s describes %j in each library', async (rule, value, zod, valibotSchema, ark) => {
  const schemas = [z.object({ a: zod }), v.object({ a: valibotSchema }), ...(ark ? [type({ a: ark })] : [])];
  for (const schema of schemas) {
    const body = await run(schema, '', { a: value });
    expect([body.resultCode, ...rules(body)]).toEqual([
      rule === 'required' ? 'FOSSIL-3002' : 'FOSSIL-3001',
      `a ${rule}`,
    ]);
  }
});

test.each(
  [
    ['Zod', z.object({ password: z.enum(['a']) })],
    ['Zod 3', z3.object({ password: z3.enum(['a']) })],
    [
      'Valibot',
      v.object({
        password: v.pipe(
          v.string(),
          v.email(),
          v.regex(/x/),
          v.check(() => false),
        ),
      }),
    ],
    ['ArkType', type({ password: 'string.email' })],
  ].map(([name, schema]) => ({ name, schema })),
)("$name's messages do not repeat the value", async ({ schema }) => {
  const body = await run(schema, '', { password: 'hunter2' });
  expect(body.resultCode).toBe('FOSSIL-3001');
  expect(JSON.stringify(body)).not.toContain('hunter2');
});

test('the route wins over the query, and that over the payload', async () => {
  const schema = z.object({ id: z.int(), b: z.int(), c: z.int() });
  expect((await run(schema, '/1?id=2&b=2', { id: 3, b: 3, c: 3 })).payload).toEqual({ id: 1, b: 2, c: 3 });
});

const limit = z.union([z.int(), z.literal('all')]);
test.each([
  [z.object({ a: limit, b: limit }), '?a=5&b=all', { a: 5, b: 'all' }],
  [z.object({ a: z.int().meta({ id: 'Shared' }).nullable() }), '?a=5', { a: 5 }],
  [z.object({ a: z.coerce.boolean() }), '?a=false', { a: false }],
  [z.object({ a: z.string().transform((s) => s.length) }), '?a=007', { a: 3 }],
  [z.record(z.string(), z.number()), '?a=1.5', { a: 1.5 }],
  [z.discriminatedUnion('t', [z.object({ t: z.literal('n'), n: z.int() })]), '?t=n&n=1', { t: 'n', n: 1 }],
  [z.strictObject({ command: z.string() }), '?indent=0&requestId=1&command=ls', { command: 'ls' }],
  [v.strictObject({ command: v.string() }), '?indent=0&command=ls', { command: 'ls' }],
])('schema %# gets its output from the query', async (schema, query, params) => {
  expect((await run(schema, query)).payload).toEqual(params);
});

test.each([
  [z.strictObject({}), '?a=1', { b: 2 }, ['b invalid', 'a invalid']],
  [v.strictObject({}), '?a=1', {}, ['a invalid']],
  [z.looseObject({}), '?__proto__=1', {}, ['__proto__ invalid']],
  [
    z.object({ a: z.int(), b: z.array(z.object({ c: z.int() })) }),
    '?a=x',
    { b: [{}] },
    ['a not_an_integer', 'b.0.c required'],
  ],
  [z.object({}), '', [1], [' invalid']],
])('schema %# reports its issues', async (schema, query, payload, expected) => {
  expect(rules(await run(schema, query, payload))).toEqual(expected);
});

test('takes a payload that is an array, and an alias', async () => {
  expect((await run(z.array(z.int()), '', [1])).payload).toEqual([1]);
  const app = api(z.strictObject({ limit: z.int() }), { coerce: { limit: { type: 'int', alias: 'n' } } });
  expect((await send(app, '/json/x?n=3')).body.payload).toEqual({ limit: 3 });
});

test('a schema that throws is a fault', async () => {
  expect(
    (
      await run(
        z.object({}).refine(() => Promise.reject(new Error('down'))),
        '',
      )
    ).resultCode,
  ).toBe('FOSSIL-1103');
});

test("works alone, behind the app's own parser", async () => {
  const app = appWith(
    express.urlencoded({ extended: false }),
    validateParams(z.object({ n: z.int() })),
    show,
    showError,
  );
  expect(
    (await send(app, '/', { body: 'n=4', type: 'application/x-www-form-urlencoded' })).body.payload,
  ).toEqual({ n: 4 });
  expect(await send(app, '/')).toMatchObject({ status: 400, body: { code: 3002 } });
});

test('an async refinement runs once', async () => {
  const check = jest.fn(async () => true);
  expect((await run(z.object({}).refine(check), '')).payload).toEqual({});
  expect(check).toHaveBeenCalledTimes(1);
});
