import { createHmac } from 'node:crypto';
import { once } from 'node:events';
import cookieParser from 'cookie-parser';
import express from 'express';
import * as library from 'express-envelope';
import { createProxyMiddleware } from 'http-proxy-middleware';
import passport from 'passport';
import { Strategy as BearerStrategy } from 'passport-http-bearer';
import { z } from 'zod';
import { exportOf } from '../support/docs';
import { apiWith, ask, send, serve, throwing } from '../../support/http';

const { coerceParams, errors, reply } = library;
const routes = {
  '/stages': [coerceParams({ name: { type: 'string', min: 3 } }), (_req, res) => reply(res)],
  '/denied': throwing(errors.Denied()),
  '/fault': throwing(new Error('secret')),
};

test.each([
  ['stages', 200, { status: 'success', data: null }],
  ['stages?name=ab', 400, { status: 'fail', data: { name: 'must have a length of at least 3' } }],
  ['denied', 403, { status: 'fail', data: { message: 'You may not do this' } }],
  ['fault', 500, { status: 'error', message: 'An unexpected error occurred', code: 1103 }],
])('the JSend format answers %s', async (path, status, body) => {
  const format = exportOf('docs/formats.md', 'jsendFormat', jest.requireActual);
  const response = await send(apiWith(routes, { format }), `/json/${path}`);
  expect([response.status, response.body]).toEqual([status, body]);
});

test.each([
  ['application/json', 'key', 200],
  ['application/json', 'wrong', 403],
  ['application/x-www-form-urlencoded', 'wrong', 403],
  [null, 'wrong', 403],
])('the webhook recipe answers %s, signed with %s, with %d', async (type, key, status) => {
  const app = express().use(exportOf('docs/parameters.md', 'webhook', jest.requireActual)('key'));
  const body = '{ "a": 1 }';
  const headers = { 'X-Signature': createHmac('sha256', key).update(body).digest('hex') };
  expect((await send(app, '/', { body, type, headers })).status).toBe(status);
});

test.each([
  ['good', 200],
  ['bad', 401],
])("the Passport recipe lets requireUser judge a %s token's user", async (token, status) => {
  const strategy = new BearerStrategy((given, done) => done(null, given === 'good' && { name: 'ada' }));
  const lenient = (req, res, next) =>
    passport.authenticate(strategy, (_error, user) => next(void (req.user = user)))(req, res, next);
  const passportUser = exportOf('docs/authentication.md', 'passportUser', jest.requireActual);
  const handlers = [lenient, passportUser, library.requireUser(), (_req, res) => reply(res, 1)];
  expect((await ask(handlers, {}, '', { headers: { authorization: `Bearer ${token}` } })).status).toBe(
    status,
  );
});

test('a proxy above the preset passes text/plain JSON on as it came', async () => {
  const target = await serve(express().use((req, res) => req.pipe(res)));
  const api = library.envelope();
  const app = express()
    .use('/json/legacy', createProxyMiddleware({ target }))
    .use('/json', api.before, api.after);
  expect((await send(app, '/json/legacy/x', { body: '{ "a": 1 }', type: 'text/plain' })).text).toBe(
    '{ "a": 1 }',
  );
});

test.each([
  [(api, sub) => [sub.use(api.before, api.after)], undefined],
  [(api, sub) => [api.before, sub, api.after], 'FOSSIL-2002'],
])("a parent's error reaches the preset only outside the sub-app (%#)", async (mount, resultCode) => {
  const app = express().use(throwing(errors.Denied())).use(mount(library.envelope(), express()));
  expect((await send(app, '/')).body?.resultCode).toBe(resultCode);
});

test("the recipe for old controllers hands them the schema's output, and nothing else", async () => {
  const validate = exportOf('docs/adopting.md', 'validate', jest.requireActual);
  const schemas = {
    query: z.object({ page: z.int().default(1) }),
    body: z.object({ name: z.string().trim() }),
  };
  const { body } = await ask(
    [validate(schemas), (req, res) => res.json([req.query, req.body])],
    {},
    '?sort=up&page=',
    {
      json: { name: ' a ', note: 'b' },
    },
  );
  expect(body).toEqual([{ page: 1 }, { name: 'a' }]);
});

test.each([
  ['secret', 200],
  ['another', 401],
])('the recipe for a signed cookie judges one signed with %s', async (secret, status) => {
  const auth = exportOf(
    'docs/adopting.md',
    'cookieAuth',
    jest.requireActual,
  )(new Map([['s1', { name: 'ada' }]]));
  const signer = express().use(cookieParser(secret), (_req, res) =>
    res.cookie('login', 's1', { signed: true }).end(),
  );
  const headers = { cookie: (await send(signer, '/')).headers['set-cookie'][0] };
  const handlers = [cookieParser('secret'), auth, library.requireUser(), (_req, res) => reply(res, 1)];
  expect((await ask(handlers, {}, '', { headers })).status).toBe(status);
});

test('the recipe for a faster server gives Express nothing to change, and serves as before', async () => {
  const api = library.restApi();
  const subApp = express().get(
    '/x',
    library.respond((req) => req.query),
  );
  const app = express().use(api.before).use('/sub', subApp).use(api.after);
  const server = exportOf('docs/performance.md', 'serverFor', jest.requireActual)(app);
  const prototypes = [];
  server.prependListener('request', (req, res) => prototypes.push(...[req, res].map(Object.getPrototypeOf)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}`;
  const answers = [await send(url, '/sub/x?a=1'), await send(url, '/y')];
  server.close();
  expect([answers[0].body, answers[1].status]).toEqual([{ a: '1' }, 404]);
  expect([prototypes[0] === app.request, prototypes[1] === app.response]).toEqual([true, true]);
});
