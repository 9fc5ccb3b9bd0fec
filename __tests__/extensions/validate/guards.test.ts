import { parse } from 'node:querystring';
import { type } from 'arktype';
import express from 'express';
import { coerceParams, envelope, respond, restApi, validateParams, validateRequest } from 'express-envelope';
import Joi from 'joi';
import Joi17 from 'joi17';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { z as z320 } from 'zod320';
import { form, send } from '../../support/http';
import { LIBRARIES } from '../../support/libraries';

const show = respond((_req, { locals }) => ({ got: locals.query ?? locals.params ?? locals.body }));
const setting = (values) => (req, _res, next) => {
  Object.defineProperty(req, 'query', { value: { ...req.query, ...values }, writable: true });
  next();
};

/** What the handler got, or else the issues, or else the status. */
async function ask(handlers, query = '', { parser = 'simple', api = restApi(), request } = {}) {
  const app = express().set('query parser', parser).use(api.before, handlers, show, api.after);
  const { status, body } = await send(app, `/?${query}`, request);
  const issues = body.errors?.map(({ pointer, detail }) => `${pointer} ${detail}`);
  return body.got ?? body.payload?.got ?? issues ?? body.issues?.map(({ message }) => message) ?? status;
}
const checking = (query) => validateRequest({ query });

describe('a name in two spellings', () => {
  const TWICE = ['#/team was sent in two spellings, such as name and name[]; use one of them'];
  const teams = z.object({ team: z.array(z.string()) });

  test.each([
    ...Object.entries(LIBRARIES).map(([name, { object, list, text }]) => [
      name,
      checking(object({ team: list(text) })),
    ]),
    ['validateParams', validateParams(teams)],
    ['coerceParams', coerceParams({ team: { type: 'array', of: 'string' } })],
  ])('is rejected only where the parser keeps them apart, under %s', async (_name, reader) => {
    expect(await ask(reader, 'team=red&team[]=blue')).toEqual(TWICE);
    expect(await ask([setting({ team: 'red' }), reader], 'team%5B%5D=blue&team=red')).toEqual(TWICE);
    expect(await ask(reader, 'team=red&team[]=blue', { parser: 'extended' })).toEqual({
      team: ['red', 'blue'],
    });
  });

  test.each([
    [z.string().catch('none'), 'team=red&team[]=blue'],
    [z.string().catch('none'), 'team=red&team[0]=blue'],
    [z.any().catch('none'), 'team[]=red&team[x]=blue'],
    [z.object({ id: z.array(z.string()) }), 'team[id]=red&team[id][]=blue'],
    [z.preprocess((sent) => sent, z.any()), 'team=red&team[]=blue'],
  ])('is rejected at any level, and despite a fallback (%#)', async (team, query) => {
    expect(await ask(checking(z.object({ team })), query)).toEqual(TWICE);
  });

  test('is rejected where the parser makes URLSearchParams', async () => {
    const parser = (search) => new URLSearchParams(search);
    expect(await ask(checking(teams), 'team=red&team[]=blue', { parser })).toEqual(TWICE);
  });

  test.each([
    [false, TWICE],
    [true, { team: ['red', 'blue'] }],
  ])('in a form that is parsed with extended: %s gives %j', async (extended, expected) => {
    const handlers = [express.urlencoded({ extended }), validateRequest({ body: teams })];
    expect(await ask(handlers, '', { request: form('team=red&team[]=blue') })).toEqual(expected);
  });

  test.each(['team[]=red&team[]=blue', 'team[0]=red&team[1]=blue', 'team=red&team=blue&x=1&x[]=2'])(
    'is not what ?%s has',
    async (query) => expect(await ask(checking(teams), query)).toEqual({ team: ['red', 'blue'] }),
  );

  test.each([z.looseObject({}), z.object({ team: z.string(), 'team[]': z.string() })])(
    'stays two names for a schema that declares both or neither (%#)',
    async (schema) => {
      expect(await ask(checking(schema), 'team=red&team[]=blue')).toEqual({ team: 'red', 'team[]': 'blue' });
    },
  );
});

test.each(['simple', 'extended'])(
  'a value that joins a name beyond what the %s parser reads is rejected',
  async (parser) => {
    const teams = z.object({ team: z.array(z.string()) });
    for (const late of ['team=blue', 'team[]=blue']) {
      const issues = await ask(checking(teams), `team=red${'&'.repeat(1000)}${late}`, { parser });
      expect(issues).toEqual([expect.stringContaining('comes too late in the query')]);
    }
  },
);

describe.each([z, z3, z320])('a preprocess of Zod %#', (z) => {
  const lower = z.preprocess((sent) => sent.toLowerCase(), z.string());
  const split = z.preprocess((sent) => sent.split(','), z.array(z.string()));
  const json = z.preprocess((sent) => JSON.parse(sent), z.any());
  const later = z.preprocess(async (sent) => sent.toLowerCase(), z.any());
  const REPEATED = '#/a is a single value, and was sent more than once';
  const BRACKETS = '#/a is a single value, and takes no brackets';

  test.each([
    [lower, 'a=X&a=Y', [REPEATED]],
    [lower, 'a[]=X', [BRACKETS]],
    [lower.optional(), 'a[b]=X', [BRACKETS]],
    [split, 'a=x&a=y', [REPEATED]],
    [json, 'a[b]=x', [BRACKETS]],
    [lower.refine(async () => true), 'a=X&a=Y', [REPEATED]],
    [z.array(lower), 'a[0]=X&a[0]=Y', [REPEATED.replace('a', 'a/0')]],
    [z.array(lower), 'a=X&a=Y', { a: ['x', 'y'] }],
  ])('that throws on several values rejects them (%#)', async (a, query, expected) => {
    expect(await ask(checking(z.object({ a })), query)).toEqual(expected);
    expect(await ask(validateParams(z.object({ a })), query)).toEqual(expected);
  });

  test('does so in a form too', async () => {
    const handlers = [
      express.urlencoded({ extended: false }),
      validateRequest({ body: z.object({ a: later }) }),
    ];
    expect(await ask(handlers, '', { request: form('a=X&a=Y') })).toEqual([REPEATED]);
  });

  test('does not hide a rule that throws for its own reasons', async () => {
    const listed = z.preprocess((sent) => [sent].flat(), z.array(z.string()));
    const a = listed.refine(() => Promise.reject(new Error('The store is down')));
    expect(await ask(checking(z.object({ a })), 'a=x&a=y')).toBe(500);
    const filter = z.preprocess((sent) => sent, z.object({ by: z.string() }));
    const whole = z.object({ filter }).refine(() => Promise.reject(new Error('The store is down')));
    expect(await ask(checking(whole), 'filter[by]=x')).toBe(500);
  });
});

describe("a guard's instance", () => {
  class Key {
    toString = () => 'k7';
    toJSON = () => 'the instance';
    isKey = () => true;
  }
  const isKey = (value) => value instanceof Key;

  test.each([
    [z.object({ a: z.instanceof(Key) }), 'the instance'],
    [z.object({ a: z.custom((key) => key.isKey()) }), 'the instance'],
    [z3.object({ a: z3.instanceof(Key) }), 'the instance'],
    [z320.object({ a: z320.instanceof(Key) }), 'the instance'],
    [v.object({ a: v.instance(Key) }), 'the instance'],
    [type({ a: type.instanceOf(Key) }), 'the instance'],
    [Joi.object({ a: Joi.object().instance(Key) }), 'the instance'],
    [Joi17.object({ a: Joi17.object().instance(Key) }), 'the instance'],
    [yup.object({ a: yup.mixed(isKey) }), 'the instance'],
    [z.object({ a: z.string() }), 'k7'],
    [z.object({ a: z.any() }), 'k7'],
    [z.object({ a: z.custom(() => true) }), 'k7'],
    [z.object({ a: z.instanceof(Key).or(z.string()) }), 'k7'],
    [Joi.object({ a: Joi.string() }), 'k7'],
  ])('reaches schema %# in the form that it takes', async (schema, a) => {
    expect(await ask([setting({ a: new Key() }), checking(schema)])).toEqual({ a });
    expect(await ask([setting({ a: new Key() }), validateParams(schema)], 'a=sent')).toEqual({ a });
  });

  test('is read so inside a list or an object too', async () => {
    const day = z.instanceof(Date).transform((date) => date.getTime());
    const schema = z.object({ a: z.array(z.instanceof(Key)), b: z.array(z.string()), c: z.object({ day }) });
    const guard = setting({ a: [new Key()], b: [new Key(), 'x'], c: { day: new Date(5) } });
    expect(await ask([guard, checking(schema)])).toEqual({
      a: ['the instance'],
      b: ['k7', 'x'],
      c: { day: 5 },
    });
  });
});

describe('a name that a guard added', () => {
  const guard = setting({ user: 'ada', page: 1 });
  const yupUser = yup.object({ userId: yup.string() });

  test.each([
    ...[Joi, Joi17].flatMap((Joi) => [
      [Joi.object({ userId: Joi.string() }).rename('user', 'userId'), { userId: 'ada' }],
      [Joi.object({ userId: Joi.string() }).rename(/^user$/, 'userId'), { userId: 'ada' }],
    ]),
    [yupUser.from('user', 'userId').noUnknown(), { userId: 'ada' }],
    [yupUser.from('user', 'userId').stripUnknown(), { userId: 'ada' }],
    [yupUser.from('user', 'userId').exact(), { userId: 'ada' }],
    [yupUser.noUnknown().strict(), {}],
    [yupUser.exact(), {}],
  ])('is dropped only if schema %# rejects it', async (schema, expected) => {
    expect(await ask([guard, checking(schema)])).toEqual(expected);
    expect(await ask([guard, validateParams(schema)], '', { api: envelope() })).toEqual(expected);
  });

  test.each([
    [Joi.object({ userId: Joi.string().min(5) }).rename('user', 'userId'), ''],
    [Joi.object({ userId: Joi.string() }).rename('user', 'userId'), 'userId=eve'],
  ])('is not dropped to let a request pass that fails after the renaming (%#)', async (schema, query) => {
    expect(await ask([guard, checking(schema)], query)).toEqual([expect.stringMatching(/^#/)]);
  });
});

test.each([
  ['is off', false],
  ['has a higher limit', (search) => parse(search, '&', '=', { maxKeys: 0 })],
])('a value after the first thousand is read if the parser %s', async (_what, parser) => {
  const search = `team=red${'&'.repeat(1000)}team=blue`;
  const teams = z.object({ team: z.array(z.string()) });
  // On Express 4 an app can edit req.query, so there the limit for such a query holds.
  const expected = EXPRESS_MAJOR === 4 ? [expect.stringContaining('too late')] : { team: ['red', 'blue'] };
  expect(await ask(checking(teams), search, { parser })).toEqual(expected);
});

test("a fallback does not hide a guard's instance from a schema that takes its string", async () => {
  const query = z.object({ a: z.custom((value) => typeof value === 'string').catch('none') });
  expect(await ask([setting({ a: new URL('a:b') }), checking(query)])).toEqual({ a: 'a:b' });
});

test('what the app puts in req.body beside bytes that nobody reads is the body', async () => {
  const fromHeader = (req, _res, next) => next(void (req.body = { title: 'Emma' }));
  const reader = validateRequest({ body: z.object({ title: z.string() }) });
  expect(await ask([fromHeader, reader], '', { request: { body: 'PNG', type: 'image/png' } })).toEqual({
    title: 'Emma',
  });
});

test('a GET that is sent in chunks, with none, has no body', async () => {
  const request = { headers: { 'transfer-encoding': 'chunked' } };
  expect(await ask(validateRequest({ body: z.string().default('none') }), '', { request })).toBe('none');
});
