import express from 'express';
import {
  coerceParams,
  envelope,
  envelopeOf,
  respond,
  restApi,
  validateParams,
  validateRequest,
} from 'express-envelope';
import mongoSanitize from 'express-mongo-sanitize';
import Joi from 'joi';
import { createMocks } from 'node-mocks-http';
import { z } from 'zod';
import { send } from '../../support/http';

/** Express 5 makes `req.query` afresh for each reader, so apps pin it before they edit it. */
const pin = (req, _res, next) =>
  next(void Object.defineProperty(req, 'query', { value: req.query, writable: true }));
const editing = (edit) => (req, _res, next) => next(void edit(req.query, req));
const show = respond((_req, res) => res.locals.query ?? res.locals.params);

const schema = z.object({
  owner: z.string().optional(),
  n: z.int().optional(),
  ids: z.array(z.int()).optional(),
  filter: z.record(z.string(), z.string()).optional(),
});
const readers = [
  ['validateRequest', validateRequest({ query: schema })],
  ['validateParams', validateParams(schema)],
  [
    'coerceParams',
    coerceParams({ owner: 'string', n: 'int', ids: { type: 'array', of: 'int' }, filter: 'object' }),
  ],
];

function ask(parser, handlers, query, api = restApi()) {
  const app = express().set('query parser', parser).use(api.before, pin, handlers, api.after);
  return send(app, `/?${query}`);
}

describe.each(['simple', 'extended'])('with the %s parser', (parser) => {
  describe.each(readers)('%s', (_name, reader) => {
    test.each([
      ['owner=bob&n=1', (query) => (query.owner = 'ada'), { owner: 'ada', n: 1 }],
      ['', (query) => (query.owner = 7), { owner: '7' }],
      ['owner[]=bob&owner[x]=eve', (query) => (query.owner = 'ada'), { owner: 'ada' }],
      ['', (query) => (query.n = Math.min(query.n, 5)), {}],
      ['n=x', (query) => (query.n = parseInt(query.n, 10)), {}],
      ['ids=1&ids=x', (query) => (query.ids = query.ids.map(Number)), { ids: [1] }],
      [
        'owner=a',
        (query) => (query.owner = Object.create({ __proto__: {}, toString: () => 'id1' })),
        { owner: 'id1' },
      ],
      ['', (query) => Object.assign(query, { n: 5n, owner: 7n }), { n: 5, owner: '7' }],
      ['', (query) => (query.owner = new Date(0)), { owner: '1970-01-01T00:00:00.000Z' }],
      ['owner=bob', (query) => (query.owner = new Date(NaN)), {}],
      ['owner=bob&n=1', (_query, req) => (req.url = req.path), {}],
      ['owner=bob&n=1', (_query, req) => (req.url = `${req.path}?owner=ada`), { owner: 'ada' }],
      ['owner=bob&n=1', (query, req) => ((query.n = 2), (req.url = '/?owner=ada')), { owner: 'ada', n: 2 }],
      ['owner=bob&n=1', (query) => delete query.owner, { n: 1 }],
      ['owner=bob', (query) => (query.owner = undefined), {}],
      ['owner=bob&n=1', (query, req) => (req.query = { n: query.n }), { n: 1 }],
      ['ids=1&ids=2&ids[]=3', (query) => (query.ids = [2]), { ids: [2] }],
      ['ids=1', (query) => (query.ids = []), { ids: [] }],
      ['n=10e-1', (query) => (query.n = 1), { n: 1 }],
      ['owner=007&ids[0]=1', (query) => (query.owner = 7), { owner: '007', ids: [1] }],
    ])('reads ?%s after the edit %s', async (query, edit, expected) => {
      expect((await ask(parser, [editing(edit), reader, show], query)).body).toEqual(expected);
    });

    test('reads a URL that is rewritten after the envelope was read', async () => {
      const guard = editing((_query, req) => (req.url = '/?owner=ada'));
      const { body } = await ask(parser, [guard, reader, show], 'owner=bob&n=1', envelope());
      expect(body.payload).toEqual({ owner: 'ada' });
    });

    test.each([
      (query) => (query.owner = 'ada'),
      (_query, req) => (req.url = req.url.replace(/\bowner=\w*/, '')),
    ])('never lets [owner] get past the guard %s', async (edit) => {
      const { status, body } = await ask(parser, [editing(edit), reader, show], '[owner]=ada');
      // Only qs reads that name as owner.
      if (parser === 'extended') expect([status, body.errors[0].pointer]).toEqual([400, '#/owner']);
      else expect(body).toEqual(String(edit).includes('req.url') ? {} : { owner: 'ada' });
    });

    test('leaves out what express-mongo-sanitize removed', async () => {
      const { body } = await ask(
        parser,
        [mongoSanitize(), reader, show],
        'filter[a]=2&filter[$ne]=1&$where=1',
      );
      // The simple parser makes one name of filter[$ne], which the sanitiser does not look into.
      expect(body.filter).toEqual(parser === 'extended' ? { a: '2' } : { a: '2', $ne: '1' });
    });

    test('refuses a value past the pairs that a guard can see', async () => {
      const guard = editing((query) => (query.owner = 'ada'));
      const query = `owner=ada&${'x&'.repeat(1000)}owner=bob`;
      const { body } = await ask(parser, [guard, reader, show], query, envelope());
      expect(body.issues).toMatchObject([{ path: ['owner'], rule: 'too_long' }]);
    });
  });
});

test.each([false, () => ({}), (text) => ({ text })])('the parser %s changes nothing', async (parser) => {
  expect((await ask(parser, [readers[0][1], show], 'n=1&ids[]=2')).body).toEqual({ n: 1, ids: [2] });
});

test.each([
  [z.strictObject({ q: z.string() }), { q: 'a' }],
  [Joi.object({ q: Joi.string() }), { q: 'a' }],
  [z.strictObject({ q: z.string(), page: z.int() }), { q: 'a', page: 1 }],
  [z.record(z.string(), z.string()), { q: 'a', page: '1' }],
  [Joi.object({ q: Joi.string() }).unknown(), { q: 'a', page: '1' }],
])('a name that only the app added reaches only a schema that takes it (%#)', async (query, expected) => {
  for (const reader of [validateRequest({ query }), validateParams(query)]) {
    const handlers = [editing((given) => (given.page = 1)), reader, show];
    expect((await ask('simple', handlers, 'q=a')).body).toEqual(expected);
  }
});

test('a name that the client sent still fails a strict schema after an edit', async () => {
  const handlers = [
    editing((query) => (query.page = 1)),
    validateRequest({ query: z.strictObject({}) }),
    show,
  ];
  expect((await ask('simple', handlers, 'page=2')).status).toBe(400);
});

test('a query that the app defines on app.request counts', async () => {
  const app = express();
  Object.defineProperty(app.request, 'query', { get: () => ({ owner: 'ada' }) });
  const { payload } = (await send(app.use(readers[0][1], show), '/?owner=bob')).body;
  // Express 4 puts its own on the request, in front of the app's.
  expect(payload).toEqual({ owner: globalThis.EXPRESS_MAJOR === 4 ? 'bob' : 'ada' });
});

test("an envelope's field that the app removed stays removed", async () => {
  const api = envelope({ jsonp: true });
  const app = express().use(
    pin,
    editing((query) => delete query.jsonp),
    api.before,
    respond(() => 1),
    api.after,
  );
  expect((await send(app, '/?jsonp=cb')).body.payload).toBe(1);
});

test.each([
  [(req) => (req.body = { payload: { a: 'clean' } }), { a: 'clean' }],
  [(req) => (req.body.payload = { a: 'clean' }), { a: 'clean' }],
  [(req) => (req.body = req.body.payload), { a: 'sent', payload: 1 }],
])('the payload after %s is right', async (edit, expected) => {
  const payload = respond((req) => envelopeOf(req).payload);
  const app = express().use(
    envelope().before,
    editing((_query, req) => edit(req)),
    payload,
  );
  expect((await send(app, '/', { json: { payload: { a: 'sent', payload: 1 } } })).body.payload).toEqual(
    expected,
  );
});

test("a mock request's query is read", () => {
  const { req, res } = createMocks({ query: { n: '2' } });
  coerceParams({ n: 'int' })(req, res, jest.fn());
  expect(res.locals.params).toEqual({ n: 2 });
});

test.each([
  [z.object({ n: z.int() }), 200],
  [z.looseObject({ n: z.int() }), 200],
  [Joi.object({ n: Joi.number() }).unknown(), 200],
  [z.object({ n: z.int(), ref: z.string() }), 400],
  [z.record(z.string(), z.unknown()), 400],
])('an undecodable name fails only a schema that declares it (%#)', async (query, status) => {
  expect((await ask('simple', [validateRequest({ query }), show], 'n=1&ref=caf%E9')).status).toBe(status);
});
