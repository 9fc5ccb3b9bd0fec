import { Readable } from 'node:stream';
import { type } from 'arktype';
import express from 'express';
import { coerceParams, envelope, errors, respond, validateParams } from 'express-envelope';
import Joi from 'joi';
import Joi17 from 'joi17';
import * as yup from 'yup';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { z as z320 } from 'zod320';
import { ask, form, hinted, logged, send } from '../../support/http';
import { body, checking, outcome, query, returned, run, testLibraries } from '../../support/libraries';

const UUID = '0b8f6f3e-7c1d-4e0a-9a55-3f2f4f6a1b2c';
const payment = ({ either, object, text }) =>
  either(object({ card: text, cvc: text }), object({ iban: text, holder: text }));

const CASES = [
  ['a query', 'int', (l) => query(l.object({ n: l.int, t: l.list(l.text) }), 'n=2&t=a'), { n: 2, t: ['a'] }],
  [
    'a form',
    'int',
    async (l) => outcome(await run(checking('body', l.object({ n: l.int })), '', form('n=2'))),
    { n: 2 },
  ],
  [
    'a JSON body',
    'date',
    (l) => body(l.object({ d: l.list(l.date) }), '{"d":["2026-03-01T00:00:00Z"]}'),
    { d: ['2026-03-01T00:00:00.000Z'] },
  ],
  ['no body', 'text', (l) => body(l.object({ a: l.text })), ['#/a required']],
  ['no body, where it is optional', 'text', (l) => body(l.optional({ a: l.text })), undefined],
  [
    'issues',
    'int',
    (l) => body(l.object({ a: l.list(l.int), b: l.text }), '{"a":[1,1.5]}').then((all) => all.sort()),
    ['#/a/1 not_an_integer', '#/b required'],
  ],
  [
    'a secret',
    'long',
    async (l) =>
      /400(?!.*hunter2)/.test(
        (await run(checking('body', l.object({ a: l.long })), '', { json: { a: 'hunter2' } })).text,
      ),
    true,
  ],
  [
    'a rule that throws',
    'throwing',
    async (l) => {
      const { status, text } = await run(checking('body', l.object({ a: l.throwing })), '', {
        json: { a: 'x' },
      });
      return [status, text.includes('db:5432'), logged().includes('db:5432')];
    },
    [500, false, true],
  ],
  [
    'a union of an integer and a UUID',
    'either',
    (l) => query(l.object({ id: l.list(l.either(l.uuid, l.int)) }), `id=3&id=${UUID}`),
    { id: [3, UUID] },
  ],
  ['a failed union', 'either', (l) => body(payment(l), '{"card":"1","cvc":123}'), ['#/cvc invalid']],
  [
    'a failed union inside an object',
    'either',
    (l) => body(l.object({ pay: payment(l) }), '{"pay":{"iban":"1","holder":1}}'),
    ['#/pay/holder invalid'],
  ],
  [
    'a blank that the schema takes',
    'blankAsNull',
    async (l) => ['', null].includes((await query(l.object({ max: l.blankAsNull }), 'max=')).max),
    true,
  ],
  [
    'a comma list that the schema splits',
    'commas',
    (l) => query(l.object({ t: l.commas }), 't=a,b'),
    { t: ['a', 'b'] },
  ],
  [
    'bigints',
    'bigint',
    (l) => body(l.object({ ids: l.list(l.bigint) }), '{"ids":[1,9007199254740993,9007199254740992,"-3"]}'),
    { ids: ['1n', '9007199254740993n', '9007199254740992n', '-3n'] },
  ],
  [
    'a fraction for a bigint',
    'bigint',
    (l) => body(l.object({ id: l.bigint }), '{"id":1.5}'),
    ['#/id not_an_integer'],
  ],
  [
    'a nested integer that loses digits',
    'number',
    (l) =>
      body(l.object({ a: l.list(l.object({ n: l.number })) }), '{"a":[{"n":1e18},{"n":9007199254740993}]}'),
    ['#/a/1/n greater_than_threshold'],
  ],
  [
    'a long integer in a member that is dropped',
    'text',
    (l) => body(l.dropping({ a: l.text }), '{"a":"x","b":{"id":1797876627123456789}}'),
    { a: 'x' },
  ],
  [
    'a long integer in a member that takes anything',
    'anything',
    (l) => body(l.object({ a: l.anything }), '{"a":[{"id":9007199254740993}]}'),
    { a: [{ id: 2 ** 53 }] },
  ],
  [
    'a long integer behind express.json',
    'number',
    async (l) =>
      outcome(
        await run(
          checking('body', l.object({ n: l.number })),
          '',
          { body: '{"n":9007199254740993}' },
          express().use(express.json()),
        ),
      ),
    { n: 2 ** 53 },
  ],
  [
    'returns takes a Date for a string beside a bigint',
    'bigint',
    (l) => returned(l.object({ at: l.text, n: l.list(l.bigint) }), { at: new Date(0), n: [5n] }),
    { at: '1970-01-01T00:00:00.000Z', n: ['5n'] },
  ],
  [
    'returns takes a Date for a string beside a cycle that it drops',
    'uncast',
    (l) => {
      const row = { at: new Date(0) };
      return returned(l.dropping({ at: l.uncast }), Object.assign(row, { parent: row }));
    },
    { at: '1970-01-01T00:00:00.000Z' },
  ],
  [
    'returns sends nothing that has no JSON as {}',
    'anything',
    async (l) => {
      const statuses = [];
      for (const inner of [l.object({}), l.anything])
        for (const a of [Promise.resolve({}), new Map([['b', 1]]), new Set([1]), Readable.from([])])
          statuses.push(
            (await ask(respond({ returns: l.object({ a: l.list(inner) }) }, () => ({ a: [a] })))).status,
          );
      return new Set(statuses);
    },
    new Set([500]),
  ],
  [
    'returns drops at every depth',
    'text',
    (l) =>
      returned(l.list(l.dropping({ by: l.list(l.object({ name: l.text })) })), [
        { by: [{ name: 'Ada', hash: 'x' }], salt: 'y' },
      ]),
    [{ by: [{ name: 'Ada' }] }],
  ],
  [
    'returns takes a Date for a string',
    'uncast',
    (l) => returned(l.object({ at: l.uncast }), { at: new Date(0) }),
    { at: '1970-01-01T00:00:00.000Z' },
  ],
  [
    'returns refuses a misfit',
    'int',
    async (l) => (await returned(l.object({ n: l.int }), { n: 'x' })).status,
    500,
  ],
];

testLibraries(CASES);

class Secretive {
  name = 'Ada';
  toJSON() {
    return { name: this.name, hash: 'x9y' };
  }
}

test.each([
  ['ArkType', type({ by: { name: 'string' } }), { name: 'Ada', hash: 'x9y' }],
  ['Yup', yup.object({ by: yup.object({ name: yup.string() }) }), { name: 'Ada', hash: 'x9y' }],
  ['Joi, through toJSON', Joi.object({ by: { name: Joi.string() } }), new Secretive()],
])('the log names once a member that gets past %s', async (_name, returns, by) => {
  const app = express().get(
    '/books',
    respond({ returns }, () => ({ by })),
  );
  for (const path of ['/books', '/books']) expect((await send(app, path)).text).toContain('x9y');
  expect(hinted()).toEqual([
    expect.stringMatching(/^(?!.*x9y).*GET \/books sends by\.hash, .*; name it there, or /),
  ]);
});

test.each([
  yup.object({ extra: yup.object({ a: yup.number() }).noUnknown(false) }).stripUnknown(),
  yup.object({ extra: yup.object() }).stripUnknown(),
  type({ '+': 'delete', extra: { a: 'number', '[string]': 'number' } }),
  Joi.object({ extra: Joi.object({ a: Joi.number() }).unknown() }).prefs({ stripUnknown: true }),
])('an object that is declared open keeps its members (%#)', async (returns) => {
  expect([await returned(returns, { extra: { a: 1, b: 2 } }), hinted()]).toEqual([
    { extra: { a: 1, b: 2 } },
    [],
  ]);
});

test.each([z, z3, z320])('Zod %# reads false, a blank and a refined schema of headers', async (z) => {
  const coerced = z.object({
    on: z.coerce.boolean(),
    n: z.coerce.number().optional(),
    m: z.preprocess(Number, z.number()).optional(),
  });
  expect(await query(coerced, 'on=false&n=&m=')).toEqual({ on: false });
  const headers = z.object({ 'X-Page': z.number() }).refine(() => true);
  expect(outcome(await run(checking('headers', headers), '', { headers: { 'x-page': '2' } }))).toEqual({
    'X-Page': 2,
  });
});

test('a fixed value beside a list leaves other texts to the list', async () => {
  const schema = z.object({ t: z.union([z.literal('all'), z.array(z.string())]) });
  expect([await query(schema, 't=all'), await query(schema, 't=a')]).toEqual([{ t: 'all' }, { t: ['a'] }]);
});

test.each([
  [new Error('Give a name'), 400],
  [errors.Denied('Give a name'), 403],
])("Joi's .error(%s) is a refusal", async (error, status) => {
  const answer = await run(checking('body', Joi.object({ a: Joi.string().error(error) })), '', {
    json: { a: 1 },
  });
  expect([answer.status, answer.body.detail]).toEqual([status, expect.stringContaining('Give a name')]);
});

test.each([
  [
    { path: 'users.0.name', message: 'Expected more, actual "abc"' },
    '#/users/0/name',
    'Expected more, actual …',
  ],
  [
    { path: ['users'], message: 'Expected two, actual [{"name":"abc"}]' },
    '#/users',
    'Expected two, actual …',
  ],
  [{ path: [{ key: 'password' }], message: 'hunter2 is too short' }, '#/password', 'is not valid'],
])('the issue %j of another library has its field and no value', async (issue, pointer, detail) => {
  const schema = { '~standard': { version: 1, vendor: 'other', validate: () => ({ issues: [issue] }) } };
  const json = { users: [{ name: 'abc' }], password: 'hunter2' };
  expect((await run(checking('body', schema), '', { json })).body.errors).toMatchObject([
    { pointer, detail },
  ]);
});

describe('a large integer', () => {
  const params = respond((_req, res) => ({ got: res.locals.params }));
  const Id = z.object({ id: z.bigint(), n: z.number().optional() });

  test('is exact inside an envelope, and leaves req.body as it was', async () => {
    const handlers = [validateParams(Id), respond((req, res) => [res.locals.params.id, req.body.payload.id])];
    const { body } = await run(
      handlers,
      '',
      { body: '{"payload":{"id":9007199254740993}}' },
      express(),
      envelope(),
    );
    expect(body.payload).toEqual(['9007199254740993n', 2 ** 53]);
  });

  test.each([
    ['{"id":"9007199254740993","n":1e18,"other":9007199254740993}', { id: '9007199254740993n', n: 1e18 }],
    ['{"id":9007199254740993}', ['#/id invalid']],
    ['{"id":1,"n":9007199254740993}', { id: '1n', n: 2 ** 53 }],
  ])('behind express.json in %s is read or refused', async (text, expected) => {
    expect(
      outcome(await run(checking('body', Id), '', { body: text }, express().use(express.json()))),
    ).toEqual(expected);
  });

  test.each([
    ['1000000000000000000000000', { a: [1e24] }],
    ['1000000000000000000000001', ['#/a/0 greater_than_threshold']],
    ['-9007199254740993', ['#/a/0 less_than_threshold']],
    ['1e400', ['#/a/0 greater_than_threshold']],
  ])('such as %s is read or refused where coerceParams names a number', async (digits, expected) => {
    const numbers = coerceParams({ a: { type: 'array', of: 'number' } });
    expect(outcome(await run([numbers, params], '', { body: `{"a":[${digits}]}` }))).toEqual(expected);
  });

  test('is what JSON.parse gives inside an object of coerceParams', async () => {
    const answer = await run([coerceParams({ a: 'object' }), params], '', {
      body: '{"a":{"b":9007199254740993}}',
    });
    expect(outcome(answer)).toEqual({ a: { b: 2 ** 53 } });
  });
});

describe.each([z, z3, z320])('in Zod %#, a schema that converts for itself', (z) => {
  test.each(['2026-03-01T10:00', '2026-03-01T10:00:00Z'])("gets %s in a union's branch", async (at) => {
    for (const own of [z.coerce.date(), z.preprocess((sent) => new Date(sent), z.date())])
      expect(await body(z.object({ at: z.date().or(own) }), JSON.stringify({ at }))).toEqual({
        at: new Date(at).toJSON(),
      });
  });

  test.each([
    ['a=1', '"1"'],
    ['a=0&a=1', '["0","1"]'],
    ['a[]=1', '["1"]'],
    ['a[b]=1', '{"b":"1"}'],
  ])('gets ?%s as it was sent', async (text, a) => {
    expect(
      await query(z.object({ a: z.preprocess((sent) => JSON.stringify(sent), z.string()) }), text),
    ).toEqual({ a });
  });
});

describe('returns', () => {
  const card = { kind: 'card', detail: { id: 1, last4: '4242', pan: 'x' } };
  const joiCases = (Joi) => {
    const [base, more] = [Joi.object({ id: Joi.number() }), Joi.object({ last4: Joi.string() })];
    return [
      base.when('kind', { is: 'card', then: more }),
      base.when('kind', { is: 'cash', otherwise: more }),
      base.when('kind', { switch: [{ is: 'card', then: more }] }),
      Joi.alternatives().conditional('kind', { is: 'card', then: base.concat(more), otherwise: base }),
    ].map((detail) => Joi.object({ kind: Joi.string(), detail }).prefs({ stripUnknown: true }));
  };
  const withLast4 = (base) => base.shape({ last4: yup.string() });
  const yupCases = [
    yup.object({ id: yup.number() }).when('kind', { is: 'card', then: withLast4 }),
    yup.lazy(() => withLast4(yup.object({ id: yup.number() }))),
  ].map((detail) => yup.object({ kind: yup.string(), detail }).stripUnknown());
  const arkCase = type({ '+': 'delete', kind: 'string', detail: { id: 'number', last4: 'string' } }).or(
    'undefined',
  );

  test.each([...joiCases(Joi), ...joiCases(Joi17), ...yupCases, arkCase])(
    'keeps what a condition or a branch names, and no more (%#)',
    async (returns) => {
      expect(await returned(returns, card)).toEqual({ kind: 'card', detail: { id: 1, last4: '4242' } });
    },
  );

  test.each([Joi, Joi17])("drops what a toJSON adds below a link of Joi's (%#)", async (Joi) => {
    const returns = Joi.object({ name: Joi.string(), next: Joi.link('#node') })
      .id('node')
      .prefs({ stripUnknown: true });
    expect(await returned(returns, { next: new Secretive() })).toEqual({ next: { name: 'Ada' } });
  });

  test('does not bring back a member that toJSON hides', async () => {
    const user = { at: new Date(0), hash: 'x9y', toJSON: () => ({ at: new Date(0) }) };
    expect(await returned(z.object({ at: z.string(), hash: z.string().optional() }), user)).toEqual({
      at: new Date(0).toJSON(),
    });
    expect((await returned(z.object({ at: z.string(), hash: z.string() }), user)).status).toBe(500);
  });

  test('takes a Map that the schema converts, beside a Date for a string', async () => {
    const returns = z.object({
      at: z.string(),
      all: z.map(z.string(), z.int()).transform((map) => [...map]),
    });
    expect((await returned(returns, { at: new Date(0), all: new Map([['a', 1]]) })).all).toEqual([['a', 1]]);
  });
});

test.each([
  ...[Joi, Joi17].flatMap((Joi) =>
    [{ wrap: { label: false } }, { wrap: { label: '[]' } }, { label: false }].flatMap((errors) =>
      [Joi.string().pattern(/^\d+$/), Joi.string().pattern(/hunter/, { invert: true, name: 'word' })].map(
        (a) => Joi.object({ a }).prefs({ errors }),
      ),
    ),
  ),
  yup.object({ a: yup.mixed((value) => value instanceof URL) }),
  yup.object({ a: yup.tuple([yup.string()]) }),
])('a refusal does not repeat the value, however it is quoted (%#)', async (schema) => {
  const { status, text } = await run(checking('body', schema), '', { json: { a: 'hunter2' } });
  expect([status, text.includes('hunter2')]).toEqual([400, false]);
});
