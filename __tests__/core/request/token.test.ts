import express from 'express';
import { authenticate, errors, reply, requireUser, respond } from 'express-envelope';
import createError from 'http-errors';
import methodOverride from 'method-override';
import { apiWith, appWith, ask, form, logged, send, throwing } from '../../support/http';

const verify = (token) => token.startsWith('good-') && token.slice(5);
const whoami = (_req, res) => reply(res, res.locals.user ?? 'guest');
const byCookie = authenticate({ verify, cookie: 'login' });
const cookie = 'login=good-cookie';
const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });

const byHand = (req, _res, next) => next(void (req.method = 'DELETE'));
test.each([
  ['method-override on a form', methodOverride('_method'), form('a=1'), {}, 'guest'],
  ['method-override on a link', methodOverride('_method', { methods: ['GET'] }), {}, {}, 'guest'],
  ['an override by hand', byHand, form('a=1'), { 'sec-fetch-mode': 'navigate' }, 'guest'],
  [
    'a DELETE that passed its preflight',
    methodOverride('_method'),
    { method: 'DELETE' },
    { 'sec-fetch-mode': 'cors' },
    'cookie',
  ],
])("another site's request through %s", async (_name, override, request, more, user) => {
  const headers = { cookie, origin: 'https://other.example', ...more };
  expect(
    (await send(appWith(override, byCookie, whoami), '/?_method=DELETE', { ...request, headers })).body
      .payload,
  ).toBe(user);
});

test.each([
  ['loopback', 'https://shop.example', 'shop.example', 'cookie'],
  [1, 'https://shop.example:8443', 'shop.example:8443, inner', 'cookie'],
  ['loopback', 'https://shop.example:8443', 'shop.example', 'guest'],
  [false, 'https://shop.example', 'shop.example', 'guest'],
  ['192.0.2.1', 'https://shop.example', 'shop.example', 'guest'],
])('with trust proxy %s, a form from %s to %s is by %s', async (trust, origin, host, user) => {
  const app = express().set('trust proxy', trust).use(byCookie, whoami);
  const headers = { cookie, origin, 'x-forwarded-host': host };
  expect((await send(app, '/', { ...form('a=1'), headers })).body.payload).toBe(user);
});

test.each([
  [['query'], 'query'],
  [['envelope'], 'envelope'],
  [['header', 'query'], 'header'],
  [['cookie', 'header'], 'cookie'],
])('from %j finds the token in the %s', async (from, user) => {
  const auth = authenticate({ verify, from, cookie: from.includes('cookie') ? 'login' : undefined });
  const request = {
    json: { authToken: 'good-envelope' },
    headers: { cookie, ...bearer('good-header').headers },
  };
  expect(
    (await send(apiWith({ '/x': [auth, whoami] }), '/json/x?authToken=good-query', request)).body.payload,
  ).toBe(user);
});

test.each([
  [{ from: [] }, "from must be a non-empty array of 'query', 'envelope', 'header' or 'cookie'"],
  [{ from: ['body'] }, "got [ 'body' ]"],
  [{ from: ['cookie'] }, 'give both or neither'],
])('%j is refused', (options, message) => {
  expect(() => authenticate({ verify, ...options })).toThrow(message);
});

test('userOf gives the user of its own middleware, whatever res.locals says', async () => {
  const auth = authenticate({ verify });
  const handlers = [auth, authenticate({ verify: () => 'other' }), respond((_req, res) => auth.userOf(res))];
  expect((await ask(handlers, {}, '', bearer('good-ada'))).body).toBe('ada');
  expect((await ask(handlers, {}, '', bearer('stale'))).body.code).toBe(2001);
});

test.each([
  ['our own error', throwing(errors.LoginFailed()), undefined, 'Bearer'],
  ['http-errors', throwing(createError(401)), undefined, 'Bearer'],
  [
    'an error with its own',
    throwing(createError(401, { headers: { 'www-authenticate': 'Basic' } })),
    undefined,
    'Basic',
  ],
  ['a refused token', requireUser(), bearer('stale'), 'Bearer error="invalid_token"'],
  [
    'a refused token and a thrown error',
    throwing(errors.MissingAuth()),
    bearer('stale'),
    'Bearer error="invalid_token"',
  ],
])('the 401 for %s has its challenge', async (_name, handler, request, challenge) => {
  const { headers } = await ask([authenticate({ verify }), handler], { paranoia: 3 }, '', request);
  expect(headers['www-authenticate']).toBe(challenge);
});

test('paranoia keeps Allow', async () => {
  expect(
    (await ask(throwing(createError(405, { headers: { allow: 'GET' } })), { paranoia: 3 })).headers.allow,
  ).toBe('GET');
});

describe('the log', () => {
  test.each(['payment', 'payment declined at', 'ECONNREFUSED', '10.0.0.7:5432'])(
    'keeps %j, though it was sent as a token',
    async (word) => {
      const message = 'payment declined at 10.0.0.7:5432, ECONNREFUSED';
      await ask(
        [authenticate({ verify }), throwing(new Error(message))],
        {},
        `?authToken=${encodeURIComponent(word)}`,
      );
      expect(logged()).toContain(message);
    },
  );

  test.each(['good-ada', '9f86d081884c7d659a2f'])('loses the token %s', async (token) => {
    await ask([authenticate({ verify }), throwing(new Error(`no row for ${token}`))], {}, '', bearer(token));
    expect(logged()).toContain('no row for [redacted]');
  });

  test.each([
    ['postgres://app:p@ssw0rd@db.example/shop', 'postgres://[redacted]@db.example/shop'],
    ['redis://:a/b#c@db.example', 'redis://[redacted]@db.example'],
    ['https://key@api.example/v1', 'https://[redacted]@api.example/v1'],
    ['http://api.example:8080/users/ada@example.com', 'http://api.example:8080/users/ada@example.com'],
  ])('writes %s as %s', async (url, shown) => {
    await ask(throwing(new Error(`cannot reach ${url}`)));
    expect(logged()).toContain(`cannot reach ${shown}\n`);
  });

  test.each([
    [(req) => req.secrets.webhook, true],
    [throwing(new Error('bad signature')), false],
  ])("has a bug in a body's verify hook, and not its refusal (%#)", async (hook, isLogged) => {
    expect((await ask(whoami, { verify: hook }, '', { json: {} })).status).toBe(403);
    expect(logged() !== '').toBe(isLogged);
  });
});
