import { EventEmitter } from 'node:events';
import { PassThrough } from 'node:stream';
import { type } from 'arktype';
import express from 'express';
import { annotate, provide, reply, respond, restApi } from 'express-envelope';
import Joi from 'joi';
import Joi17 from 'joi17';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { drain, logged, send } from '../../support/http';
import { LIBRARIES } from '../../support/libraries';

const EPOCH = '1970-01-01T00:00:00.000Z';

async function outcomeOf(handler, app = express()) {
  const api = restApi();
  const { status, body } = await send(app.get('/', api.before, handler, api.after), '/');
  return status === 200 ? body : status;
}

const sent = (returns, result) => outcomeOf(respond({ returns }, () => result));

const asJson = (returns, result, replacer?) =>
  outcomeOf(
    respond({ returns, asJson: true }, () => result),
    express().set('json replacer', replacer),
  );

class Account {
  name = 'Ada';
  pin = '123456789012';
  hash = 'x';
  get initial() {
    return this.name[0];
  }
  toJSON() {
    return { name: this.name, pin: '****', kind: 'account' };
  }
}

describe.each(Object.entries(LIBRARIES))('%s', (_name, library) => {
  const { dropping, object, text, long, date, anything, list } = library;

  test("takes a bigint for a string, by the app's toJSON", async () => {
    function toJSON() {
      return String(this);
    }
    Object.assign(BigInt.prototype, { toJSON });
    try {
      expect([await sent(list(object({ id: text })), [{ id: 7n }]), await sent(text, 7n)]).toEqual([
        [{ id: '7' }],
        '7',
      ]);
    } finally {
      Reflect.deleteProperty(BigInt.prototype, 'toJSON');
    }
  });

  test('does not put back what toJSON masks', async () => {
    const result = {
      id: { toJSON: () => 'a' },
      pin: '123456789012',
      toJSON: () => ({ id: 'a', pin: '****' }),
    };
    const pin = library.uuid ? long : yup.string().min(12);
    expect(JSON.stringify(await sent(dropping({ id: text, pin }), result))).not.toContain('1234');
  });

  test('lets a Set be in a property that is dropped', async () => {
    const result = { room: { name: 'hall', guests: new Set([1]) } };
    expect(await sent(dropping({ room: object({ name: text }) }), result)).toEqual({
      room: { name: 'hall' },
    });
  });

  test.each([sent, asJson])('takes an Error for anything, but no Map or promise (%#)', async (check) => {
    const returns = object({ why: anything });
    expect(await check(returns, { why: new Error('down') })).toEqual({ why: {} });
    expect(await check(returns, { why: new Map([[1, 2]]) })).toBe(500);
    expect(await check(returns, { why: Promise.resolve(1) })).toBe(500);
  });

  test('asJson checks and filters the JSON of a model, whose getters it does not read', async () => {
    const returns = dropping({ pin: text, kind: text });
    expect(await asJson(returns, new Account())).toEqual({ pin: '****', kind: 'account' });
    expect(await asJson(dropping({ hash: text }), new Account())).toBe(500);
    expect(await asJson(dropping({ initial: text }), new Account())).toBe(500);
  });

  test('asJson takes a Date for a date and for a string', async () => {
    const result = { from: new Date(0), to: new Date(0) };
    expect(await asJson(object({ from: date, to: text }), result)).toEqual({ from: EPOCH, to: EPOCH });
  });

  test.each([
    ['dropped', dropping({ id: text }), { id: 'a' }],
    ['rejected', dropping({ other: text }), 500],
  ])('each stream in a result that is %s may fail', async (_what, returns, expected) => {
    const streams = [new PassThrough(), new PassThrough(), new PassThrough()];
    const holder = Object.assign(new (class Holder {})(), { stream: streams[2] });
    const result = { id: 'a', file: streams[0], deep: [{ map: new Map([[1, streams[1]]]), holder }] };
    expect([await sent(returns, result), await asJson(returns, result)]).toEqual([expected, expected]);
    expect(streams.map((stream) => stream.listenerCount('error'))).toEqual([1, 1, 1]);
  });
});

describe('what is not sent', () => {
  /** A promise that notes each use of `then`, which asks for the constructor of the promise that it returns. */
  function watchedPromise() {
    const onThen = jest.fn(() => Promise);
    return [Object.defineProperty(Promise.resolve(), 'constructor', { get: onThen }), onThen];
  }

  test('a dropped promise gets a handler before an async schema has ended', async () => {
    const [promise, onThen] = watchedPromise();
    const id = z.int().refine(async () => onThen.mock.calls.length > 0);
    expect(await sent(z.object({ id }), { id: 1, later: [{ promise }] })).toEqual({ id: 1 });
  });

  test.each([
    ['a returned stream', (stream) => stream],
    ['a stream in a returned Set', (stream) => new Set([stream])],
    ['a stream beside a bigint', (stream) => ({ id: 1n, files: [stream] })],
  ])('%s may fail, without returns too', async (_what, resultWith) => {
    const stream = new PassThrough();
    expect(await outcomeOf(respond(() => resultWith(stream)))).toBe(500);
    expect(stream.listenerCount('error')).toBe(1);
  });

  /** An object with many properties, and a count of the times that its names were listed. */
  function watchedStore(value) {
    const ownKeys = jest.fn(Reflect.ownKeys);
    return [new Proxy({ ...Array(50).fill(value) }, { ownKeys }), ownKeys];
  }

  test.each([
    ['objects', {}],
    ['numbers', 1],
  ])('a dropped store of %s that all rows share is searched once', async (_kind, value) => {
    const [store, ownKeys] = watchedStore(value);
    const rows = Array.from({ length: 40 }, (_item, id) => ({ id, store }));
    expect(await sent(z.array(z.object({ id: z.int() })), rows)).toHaveLength(40);
    expect(ownKeys).toHaveBeenCalledTimes(1);
  });

  test('the search of what was dropped has a limit, and takes the nearest values first', async () => {
    const [[far, ownKeys], stream] = [watchedStore(1), new PassThrough()];
    const result = { id: 1, store: [...Array(20_000).fill(0), far], stream };
    expect(await sent(z.object({ id: z.int() }), result)).toEqual({ id: 1 });
    expect([ownKeys.mock.calls.length, stream.listenerCount('error')]).toEqual([0, 1]);
  });

  test('a stream in the last of many rows gets a handler', async () => {
    const stream = new PassThrough();
    const rows = Array.from({ length: 15_000 }, (_item, id) => ({ id, file: { id } }));
    const result = [...rows, { id: 0, file: { stream } }];
    expect(await sent(z.array(z.object({ id: z.int() })), result)).toHaveLength(15_001);
    expect(stream.listenerCount('error')).toBe(1);
  });

  test.each([
    ['a result with status 204', (stream) => respond({ status: 204 }, () => ({ stream }))],
    ['a second reply', (stream) => (_req, res) => [1, { stream }].forEach((payload) => reply(res, payload))],
    ["reply's meta", (stream) => (_req, res) => reply(res, 1, { meta: { stream } })],
    [
      "annotate's meta before an error",
      (stream) => respond((_req, res) => (annotate(res, { meta: { stream } }), new Error('lost'))),
    ],
    [
      'names that provide rejects',
      (stream) => [provide(() => ({ a: 1 })), provide(() => ({ a: 2, stream }))],
    ],
  ])('a stream in %s gets a handler', async (_place, handlerFor) => {
    const stream = new PassThrough();
    await outcomeOf(handlerFor(stream));
    expect(stream.listenerCount('error')).toBe(1);
  });

  test.each([
    ['a union', z.union([z.object({ meta: z.looseObject({}) }), z.object({ error: z.string() })])],
    ['an object with a model in it', z.object({ meta: z.looseObject({}) })],
  ])('a promise that a dropped getter makes under %s gets a handler', async (_where, returns) => {
    const result = {
      meta: new Account(),
      get posts() {
        return Promise.reject(new Error('The store is down'));
      },
    };
    expect(await sent(returns, result)).toEqual({ meta: new Account().toJSON() });
    // Jest fails a test during which a rejection goes unhandled.
    await drain();
  });

  test('a getter that only another branch of a tagged union names does not run', async () => {
    const get = jest.fn();
    const returns = z.discriminatedUnion('kind', [
      z.object({ kind: z.literal('draft') }),
      z.object({ kind: z.literal('full'), author: z.object({ name: z.string() }) }),
    ]);
    const result = Object.defineProperty({ kind: 'draft' }, 'author', { get });
    expect([await sent(returns, result), get.mock.calls]).toEqual([{ kind: 'draft' }, []]);
  });

  test('a dropped property that another branch names may lead back to its holder', async () => {
    const Entry = z.union([
      z.object({ name: z.string() }),
      z.object({ entries: z.array(z.lazy(() => Entry)) }),
    ]);
    const entries: object[] = [];
    entries.push({ name: '.', entries });
    expect(await sent(Entry, { entries })).toEqual({ entries: [{ name: '.' }] });
  });

  test("no getter runs, no lazy query starts, and a client's socket keeps its errors", async () => {
    const [get, then] = [jest.fn(), jest.fn()];
    const client = Object.assign(new EventEmitter(), { socket: new PassThrough() });
    const result = Object.defineProperty({ id: 1, query: { then }, client }, 'lazy', {
      get,
      enumerable: true,
    });
    expect(await sent(z.object({ id: z.int() }), Object.assign(result, { self: result }))).toEqual({ id: 1 });
    await drain();
    expect([get.mock.calls, then.mock.calls, client.socket.listenerCount('error')]).toEqual([[], [], 0]);
  });
});

describe('a value with no JSON', () => {
  const map = new Map([['a', 1]]);
  const fromMap = (Joi) =>
    Joi.object({
      all: Joi.object()
        .instance(Map)
        .custom((given) => Object.fromEntries(given)),
    });
  const yupFromMap = yup.object({ all: yup.object().transform((_cast, given) => Object.fromEntries(given)) });

  test.each([
    [fromMap(Joi), map, { a: 1 }],
    [fromMap(Joi17), map, { a: 1 }],
    [fromMap(Joi), new Map(), {}],
    [yupFromMap, map, { a: 1 }],
    [Joi.object({ all: Joi.object().strip() }), map, undefined],
    [z.object({ all: z.promise(z.object({ a: z.int() })) }), Promise.resolve({ a: 1 }), { a: 1 }],
  ])('may be converted or stripped (%#)', async (returns, all, expected) => {
    expect(await sent(returns, { all })).toEqual({ all: expected });
  });

  test.each([
    [z.object({ all: z.object({ a: z.int().default(0) }) }), Promise.resolve({ a: 1 })],
    [z.object({ all: z.object({ a: z.int() }) }), Promise.resolve({ a: 1 })],
    [v.object({ all: v.record(v.string(), v.number()) }), map],
    [Joi.object({ all: Joi.object() }), map],
    [Joi.object({ all: { a: Joi.number() } }).prefs({ stripUnknown: true }), map],
    [type({ all: { 'a?': 'number' } }), map],
    [yup.object({ all: yup.object({ a: yup.number() }).stripUnknown() }), new PassThrough()],
  ])('does not pass for an empty object (%#)', async (returns, all) => {
    expect([await sent(returns, { all }), await asJson(returns, { all })]).toEqual([500, 500]);
    expect(logged()).toContain('at all (it has no JSON');
  });

  test.each([
    ['converts it', ({ payload }) => Object.fromEntries(payload.all), 200],
    ['does not convert it', ({ payload }) => ({ data: payload }), 500],
    ['cannot run without meta', ({ payload, meta }) => [meta.page, payload], 500],
  ])("under a format of the app's own that %s, a Map is sent or fails", async (_what, success, status) => {
    const api = restApi({ format: { success, error: ({ name }) => name } });
    const handler = respond({ returns: z.object({ all: z.unknown() }) }, () => ({ all: map }));
    expect((await send(express().get('/', api.before, handler, api.after), '/')).status).toBe(status);
  });
});

test.each([
  z.looseObject({ name: z.string().toUpperCase() }),
  z.object({ name: z.string().toUpperCase() }).catchall(z.string().max(7)),
  z3.object({ name: z3.string().toUpperCase() }).passthrough(),
  v.looseObject({ name: v.pipe(v.string(), v.toUpperCase()) }),
  yup.object({ name: yup.string().uppercase() }),
  Joi.object({ name: Joi.string().uppercase() }).unknown(),
  type({ name: 'string.upper' }),
])("an open object's unnamed properties are those of its JSON (%#)", async (returns) => {
  expect(await sent(returns, new Account())).toEqual({ name: 'ADA', pin: '****', kind: 'account' });
});

test('an open object deep in a result keeps a named getter, and the result is not changed', async () => {
  const returns = z.object({ rows: z.array(z.looseObject({ initial: z.string().optional() })) });
  const result = Object.freeze({ rows: Object.freeze([Object.freeze(new Account())]) });
  expect(await sent(returns, result)).toEqual({
    rows: [{ initial: 'A', name: 'Ada', pin: '****', kind: 'account' }],
  });
});

test('a lazy schema is picked by a property that it drops', async () => {
  const shapes = yup.lazy(({ round }) =>
    yup.object(round ? { radius: yup.number() } : { side: yup.number() }).stripUnknown(),
  );
  const result = [
    { round: true, radius: 1, side: 9 },
    { round: false, side: 2 },
  ];
  expect(await sent(yup.array(shapes), result)).toEqual([{ radius: 1 }, { side: 2 }]);
  expect(await sent(shapes, result[0])).toEqual({ radius: 1 });
});

describe('asJson', () => {
  test('runs the schema once, and before a fallback can hide a Date', async () => {
    const rule = jest.fn(() => true);
    const returns = z.object({ on: z.string().catch('') }).refine(rule);
    expect([await asJson(returns, { on: new Date(0) }), rule.mock.calls.length]).toEqual([{ on: EPOCH }, 1]);
  });

  test('applies the json replacer once, before the schema, and again only to a bigint that the schema asked for', async () => {
    function replacer(key, value) {
      if (typeof value === 'bigint') return String(value);
      if (value instanceof Set) return [...value];
      return key === 'price' ? value / 100 : value;
    }
    const returns = z.object({ id: z.bigint(), price: z.number().max(5), tags: z.array(z.string()) });
    const result = { id: 2n ** 60n, price: 500, tags: new Set(['a']) };
    expect(await asJson(returns, result, replacer)).toEqual({
      id: '1152921504606846976',
      price: 5,
      tags: ['a'],
    });
  });

  test('applies a json replacer that is a list of names', async () => {
    expect(await asJson(z.strictObject({ a: z.int() }), { a: 1, b: 2 }, ['a'])).toEqual({ a: 1 });
  });
});

test.each([
  ['a date as its milliseconds', z.date(), new Date(0), 0, '1970-01-01T00:00:00.000Z'],
  ['a Set as a list', z.set(z.string()).transform((set) => set.size), new Set(['a']), ['a'], 1],
])('a toJSON that writes %s masks nothing', async (_what, schema, value, written, expected) => {
  const model = { id: new URL('a:b'), value, toJSON: () => ({ id: 'a:b', value: written }) };
  expect(await sent(z.object({ id: z.string(), value: schema }), model)).toEqual({
    id: 'a:b',
    value: expected,
  });
});

test("a property is kept that only the narrower of an ArkType union's two branches names", async () => {
  const deleting = (fields) => type({ ...fields, '+': 'delete' });
  const returns = deleting({
    flags: deleting({ 'a?': 'boolean' }).or(deleting({ 'a?': 'boolean', 'b?': 'boolean' })),
  });
  expect(await sent(returns, { flags: { b: false, hidden: 1 }, hidden: 1 })).toEqual({ flags: { b: false } });
});

test("a property named __proto__ that a schema keeps does not become the output's prototype", async () => {
  const result = JSON.parse('{"id":1,"__proto__":{"toJSON":1}}');
  expect(JSON.stringify(await sent(type({ id: 'number' }), result))).toBe(JSON.stringify(result));
});

test('toJSON hides a property in a branch that only its fallback lets fit', async () => {
  const tagged = z.object({ kind: z.enum(['a', 'b']).catch('a'), owner: z.looseObject({}) });
  const returns = tagged.and(z.object({ id: z.int() }));
  const { owner } = await sent(returns, { kind: 'old', id: 1, owner: new Account() });
  expect(owner).toEqual(new Account().toJSON());
});
