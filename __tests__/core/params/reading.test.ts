import express from 'express';
import { coerceParams, reply, validateParams } from 'express-envelope';
import * as v from 'valibot';
import { z } from 'zod';
import { ask, form } from '../../support/http';

const show = (_req, res) => reply(res, res.locals.params);
const run = (middleware, query, request = undefined) =>
  ask([express.urlencoded({ extended: false }), middleware, show], {}, query, request);
const read = async (schema, query, request = undefined) => {
  const { body } = await run(validateParams(z.object({ a: schema })), query, request);
  return (
    body.errors?.map(({ pointer, rule, detail }) => `${pointer} ${rule}: ${detail}`).join('; ') ?? body.a
  );
};
const kinds = z.discriminatedUnion('t', [
  z.object({ t: z.literal('s'), x: z.string() }),
  z.object({ t: z.literal('n'), x: z.int() }),
]);
const Tree = z.object({
  at: z.date(),
  get kids() {
    return z.array(Tree).optional();
  },
});

test.each([
  [z.preprocess((text) => text === 'true', z.boolean()), 'a=true', true],
  [z.preprocess((text) => String(text).split(','), z.array(z.string())), 'a=x,y', ['x', 'y']],
  [z.coerce.number(), 'a=0x10', 16],
  [z.coerce.number().optional(), 'a=', undefined],
  [z.stringbool(), 'a=enabled', true],
  [z.int().catch(1), 'a=abc', 1],
  [z.int().catch(1), 'a=5', 5],
  [z.array(z.int()).catch([]), 'a=1&a=x', []],
  [z.bigint().transform(String), 'a=9007199254740993', '9007199254740993'],
  [z.number(), 'a=1000000000000000000', 1e18],
  [z.enum(['x']).optional(), 'a=', undefined],
  [z.string(), 'a=', ''],
  [z.string(), 'a=1&a=2', '2'],
  [z.tuple([z.int(), z.boolean()]), 'a=1&a=1', [1, true]],
  [z.union([z.int(), z.array(z.int())]), 'a=1', 1],
  [z.union([z.int(), z.array(z.int())]), 'a=1&a=2', [1, 2]],
  [z.record(z.string(), z.int()), 'a[7]=1', { 7: 1 }],
  [z.unknown(), 'a[b][]=1&a[c]=', { b: ['1'], c: '' }],
  [kinds, 'a[t]=n&a[x]=7', { t: 'n', x: 7 }],
  [kinds, 'a[t]=s&a[x]=7', { t: 's', x: '7' }],
  [z.date(), 'a=2024-02-29', '2024-02-29T00:00:00.000Z'],
  [z.date(), 'a=2026-03-01T10:00+01:00', '2026-03-01T09:00:00.000Z'],
  [
    Tree,
    'a[at]=2026-03-01&a[kids][0][at]=2026-03-02',
    { at: '2026-03-01T00:00:00.000Z', kids: [{ at: '2026-03-02T00:00:00.000Z' }] },
  ],
])('schema %# reads ?%s', async (schema, query, value) => {
  expect(await read(schema, `?${query}`)).toEqual(value);
});

const list = z.array(z.int()).optional();
test.each([
  [z.date(), 'a=03/01/2026', 'invalid_format: must be an ISO 8601 date'],
  [z.date(), 'a=2026-02-30', 'does not exist'],
  [z.date(), 'a=2026-13-01', 'does not exist'],
  [z.date(), 'a=2026-03-01T10:00', 'no time zone'],
  [list, 'a=1,2', '#/a/0 not_an_integer'],
  [list, 'a=1&a=', '#/a/1 required: must not be blank'],
  [list, 'a=1&a[0]=2', 'do not mix them'],
  [list, 'a[x]=1', 'is a list'],
  [list, 'a[=1', 'do not pair up'],
  [list, 'a[%FF]=1', 'not valid UTF-8'],
  [list, 'a[1000]=1', 'the limit is 1000'],
  [list, 'a=1&'.repeat(1001), 'the limit is 1000'],
  [z.unknown(), `a${'[b]'.repeat(6)}=1`, 'the limit is 5 levels'],
  [z.unknown(), 'a[][b]=1', 'number the items'],
  [z.unknown(), 'a[__proto__][b]=1', 'is not allowed'],
  [z.unknown(), 'a[constructor][prototype]=1', 'is not allowed'],
  [
    z
      .string()
      .transform((text) => text.split(','))
      .pipe(z.array(z.email())),
    'a=x@example.com,y',
    '#/a/1 not_an_email_address',
  ],
  [
    z
      .string()
      .transform((text) => ({ b: text }))
      .pipe(z.object({ b: z.int() })),
    'a=x',
    '#/a/b invalid',
  ],
  [z.int().max(5, 'at most 5 (was 10)'), 'a=7', 'at most 5 (was 10)'],
])('schema %# refuses its query with the cause', async (schema, query, cause) => {
  expect(await read(schema, `?${query}`)).toContain(cause);
});

test('the limits themselves are within reach', async () => {
  expect(await read(list, `?${'a=1&'.repeat(1000)}`)).toHaveLength(1000);
  expect(await read(z.unknown(), `?a${'[b]'.repeat(5)}=1`)).toEqual({ b: { b: { b: { b: { b: '1' } } } } });
});

test('a discriminated union at the top converts by the branch that was sent', async () => {
  const variant = v.variant('t', [
    v.object({ t: v.literal('s'), x: v.string() }),
    v.object({ t: v.literal('n'), x: v.number() }),
  ]);
  for (const schema of [kinds, variant])
    expect((await run(validateParams(schema), '?t=n&x=7')).body).toEqual({ t: 'n', x: 7 });
});

test("Valibot's fallback applies, and its custom message stays whole", async () => {
  const schema = v.object({
    page: v.fallback(v.number(), 1),
    n: v.optional(v.number('sent text but received no number')),
  });
  expect((await run(validateParams(schema), '?page=abc')).body).toEqual({ page: 1 });
  expect((await run(validateParams(schema), '', { json: { n: 'x' } })).body.errors[0].detail).toBe(
    'sent text but received no number',
  );
});

test.each([
  ['1e18', 1e18],
  ['1152921504606847000', 2 ** 60],
  ['9007199254740993', expect.stringContaining('to be read exactly')],
  ['""', expect.stringContaining('invalid')],
])('the JSON number %s is %s', async (source, value) => {
  expect(await read(z.number().optional(), '', { body: `{"a":${source}}` })).toEqual(value);
});

test('where types cannot be learnt, the refusal speaks of coerce, and that mends it', async () => {
  const { validate } = z.object({ n: z.number(), id: z.array(z.number()), at: z.date() })['~standard'];
  const schema = { '~standard': { version: 1, vendor: 'other', validate } };
  expect((await run(validateParams(schema), '?n=1')).body.errors[0].detail).toContain('coerce option');
  const coerce = { n: 'int', id: { type: 'array', of: 'int', separator: ',' }, at: 'date' };
  expect(
    (await run(validateParams(schema, { coerce }), '?n=1&id=1,2', { json: { at: '1970-01-01' } })).body,
  ).toEqual({ n: 1, id: [1, 2], at: new Date(0).toJSON() });
});

test("a separator keeps the schema's own item type", async () => {
  const middleware = validateParams(z.object({ id: z.array(z.int()) }), {
    coerce: { id: { type: 'array', separator: ',' } },
  });
  expect((await run(middleware, '?id=1,2&id=3')).body).toEqual({ id: [1, 2, 3] });
});

test('a name that is declared with its brackets is read as it is', async () => {
  for (const middleware of [coerceParams({ 'a[b]': 'int' }), validateParams(z.object({ 'a[b]': z.int() }))]) {
    expect((await run(middleware, '?a[b]=1&junk[[=2')).body).toEqual({ 'a[b]': 1 });
  }
});

describe('coerceParams', () => {
  test.each([
    ['array', '?a[]=x,y&a[]=z', ['x,y', 'z']],
    [{ type: 'array', of: 'int', separator: ',' }, '?a=1,2&a=3', [1, 2, 3]],
    [{ type: 'array', of: 'date' }, { json: { a: ['1970-01-01'] } }, [new Date(0).toJSON()]],
    ['object', '?a[b]=1&a[c][]=2', { b: '1', c: ['2'] }],
    ['bool', form('a=on'), true],
    ['bool', form('a=0&a=1'), true],
    ['date', form('a='), undefined],
    [{ type: 'string', nullable: true, min: 1, default: 'x' }, { json: { a: null } }, null],
  ])('%j reads %j', async (entry, sent, value) => {
    const { status, body, headers } = await run(
      coerceParams({ a: entry }),
      ...(typeof sent === 'string' ? [sent] : ['', sent]),
    );
    expect([status, body.a, headers['x-envelope-warnings']]).toEqual([200, value, undefined]);
  });

  test.each([
    ['int', '?a[]=1'],
    ['string', form('a=1&a=2')],
    ['bool', form('a=true&a=false')],
    [{ type: 'array', of: 'string' }, { json: { a: [1] } }],
    [{ type: 'array', of: 'int', max: 1 }, '?a=1&a=2'],
  ])('%j refuses %j', async (entry, sent) => {
    expect(
      (await run(coerceParams({ a: entry }), ...(typeof sent === 'string' ? [sent] : ['', sent]))).body.code,
    ).toBe(3001);
  });

  test('refuses an option that belongs to lists', () => {
    expect(() => coerceParams({ a: { type: 'int', of: 'int' } })).toThrow(
      'of and separator do not apply to int',
    );
  });
});

describe.each([
  ['coerceParams', coerceParams({ name: 'string' })],
  ['validateParams', validateParams(z.object({ name: z.string().optional() }))],
])('%s', (_name, middleware) => {
  test.each([false, true])("refuses JSON under curl's default type (extended: %s)", async (extended) => {
    const { body } = await ask(
      [express.urlencoded({ extended }), middleware, show],
      {},
      '',
      form('{"name":"Ada","tags":["a=b"]}'),
    );
    expect([body.status, body.detail]).toEqual([
      415,
      expect.stringContaining('application/x-www-form-urlencoded'),
    ]);
  });

  test('warns of a form that no parser read', async () => {
    const { headers } = await ask([express.json(), middleware, show], {}, '', form('name=Ada'));
    expect(JSON.parse(headers['x-envelope-warnings'])).toEqual([
      { code: 904, text: expect.stringContaining('x-www-form-urlencoded') },
    ]);
  });
});

test.each([
  ['a=Zo%EB+M%FCller', expect.stringContaining('not valid UTF-8')],
  [Buffer.from('a=Zoë', 'latin1'), expect.stringContaining('not valid UTF-8')],
  ['a=Zo%25EB', 'Zo%EB'],
  ['a=Zo%C3%AB+100%25', 'Zoë 100%'],
])("a form that the app's parser could not decode is refused (%#)", async (body, value) => {
  expect(await read(z.string(), '', form(body))).toEqual(value);
});
