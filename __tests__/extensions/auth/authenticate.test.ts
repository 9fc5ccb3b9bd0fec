import express from 'express';
import { authenticate, envelopeOf, errors, reply, requireMode, requireUser } from 'express-envelope';
import { apiWith, appWith, logged, send, showError, throwing } from '../../support/http';

const verify = (token) => (token.startsWith('good-') ? token.slice(5) : null);
const whoami = (_req, res) => reply(res, res.locals.user ?? 'guest');
const api = (options = {}, presetOptions = {}) =>
  apiWith(
    { '/me': [authenticate({ verify, cookie: 'login', ...options }), whoami] },
    { jsonp: true, ...presetOptions },
  );
const cookie = { Cookie: 'a=1; login=good-cookie' };
const bearer = { ...cookie, Authorization: 'bearer good-header' };
const crossSite = { Origin: 'https://other.example', 'Sec-Fetch-Site': 'cross-site' };

test.each([
  ['query', '?authToken=good-query', { json: { authToken: 'good-envelope' }, headers: bearer }],
  ['envelope', '', { json: { authToken: 'good-envelope' }, headers: bearer }],
  ['header', '', { headers: bearer }],
  ['cookie', '?authToken=', { headers: cookie }],
  ['guest', '', {}],
  ['guest', '?authToken=bad', { headers: bearer }],
  ['guest', '', { headers: { Cookie: 'login=%E0%A4%A; __proto__=good-x' } }],
])('the user is %s for %j %j', async (user, query, options) => {
  expect((await send(api(), `/json/me${query}`, options)).body.payload).toBe(user);
});

test('works alone, with an async verify that gets the request', async () => {
  const app = appWith(authenticate({ verify: async (token, req) => `${token} ${req.path}` }), whoami);
  expect((await send(app, '/x?authToken=t')).body.payload).toBe('t /x');
  expect((await send(app, '/x', { headers: cookie })).body.payload).toBe('guest');
});

test.each([
  ['throws', (token) => throwing(new Error(`cannot look up ${token}`))()],
  ['rejects', (token) => Promise.reject(new Error(`cannot look up ${token}`))],
])('a verify that %s is a fault, logged without the token', async (_how, failing) => {
  const { body, text } = await send(api({ verify: failing }), '/json/me', { headers: cookie });
  expect(body.resultCode).toBe('FOSSIL-1103');
  expect(logged()).toContain('cannot look up [redacted]');
  expect(text + logged()).not.toContain('good-cookie');
});

test("a token in an error's text is not sent back", async () => {
  const app = api({ verify: (token) => throwing(errors.Denied(`${token} has expired`))() });
  expect((await send(app, '/json/me?authToken=good-query')).body.resultText).toBe('[redacted] has expired');
});

describe('a cookie', () => {
  test('does not authenticate JSONP, though a token does', async () => {
    expect((await send(api(), '/json/me?jsonp=cb', { headers: cookie })).text).toContain('"payload":"guest"');
    expect((await send(api(), '/json/me?jsonp=cb&authToken=good-x')).text).toContain('"payload":"x"');
  });

  test('makes a cross-site text/plain envelope 2002', async () => {
    const request = { json: {}, type: 'text/plain', headers: { ...cookie, ...crossSite } };
    expect((await send(api(), '/json/me', request)).body.resultCode).toBe('FOSSIL-2002');
    const trusting = api({}, { trustedOrigins: [crossSite.Origin] });
    expect((await send(trusting, '/json/me', request)).body.payload).toBe('cookie');
  });

  test.each([
    ['text/plain', 'guest'],
    ['application/x-www-form-urlencoded', 'guest'],
    ['multipart/form-data; boundary=x', 'guest'],
    ['application/json', 'cookie'],
  ])('on a cross-site POST of %s, without sniffJson, gives the user %s', async (type, user) => {
    const app = appWith(authenticate({ verify, cookie: 'login' }), whoami);
    expect(
      (await send(app, '/', { body: 'x', type, headers: { ...cookie, ...crossSite } })).body.payload,
    ).toBe(user);
    expect((await send(app, '/', { body: 'x', type, headers: cookie })).body.payload).toBe('cookie');
  });
});

describe('localUser', () => {
  test.each([{}, { Host: 'localhost:8080' }, { Host: '[::1]' }, { 'Sec-Fetch-Site': 'none' }])(
    'applies on loopback with %j',
    async (headers) => {
      expect((await send(api({ localUser: 'root' }), '/json/me', { headers })).body.payload).toBe('root');
      expect((await send(api(), '/json/me', { headers })).body.payload).toBe('guest');
    },
  );

  test.each([
    { Host: 'rebound.example' },
    { Host: 'localhost.other.example' },
    { Host: '127.0.0.1.other.example' },
    { 'X-Forwarded-For': '127.0.0.1' },
    { 'X-Forwarded-Host': 'localhost' },
    { Forwarded: 'for=127.0.0.1' },
    { 'X-Real-IP': '127.0.0.1' },
    { 'CF-Connecting-IP': '127.0.0.1' },
    { Via: '1.1 proxy' },
    { Origin: 'null' },
    { Origin: 'http://127.0.0.1:1' },
    { Referer: 'https://other.example/page' },
    { 'Sec-Fetch-Site': 'same-site' },
  ])('does not apply with %j', async (headers) => {
    expect((await send(api({ localUser: 'root' }), '/json/me', { headers })).body.payload).toBe('guest');
  });

  test('does not apply to JSONP', async () => {
    expect((await send(api({ localUser: 'root' }), '/json/me?jsonp=cb')).text).toContain('"payload":"guest"');
  });

  test('does not apply to a remote socket, whatever the headers and trust proxy say', async () => {
    const remote = (req, _res, next) => {
      Object.defineProperty(req.socket, 'remoteAddress', { value: '192.0.2.1', configurable: true });
      next();
    };
    const app = express()
      .set('trust proxy', true)
      .use(remote, authenticate({ verify, localUser: 'root' }), whoami);
    for (const headers of [{ Host: 'localhost' }, { 'X-Forwarded-For': '127.0.0.1' }]) {
      expect((await send(app, '/', { headers })).body.payload).toBe('guest');
    }
  });
});

test('no header or parameter passes for CLI mode', async () => {
  const app = apiWith({
    '/me': [
      authenticate({ verify, cliUser: 'root' }),
      (req, res) => reply(res, [envelopeOf(req).mode, res.locals.user]),
    ],
    '/cli': [requireMode('cli'), whoami],
    '/http': [requireMode('http'), whoami],
  });
  const request = {
    json: { mode: 'cli', cli: true, payload: { mode: 'cli' } },
    headers: { Host: 'localhost', 'X-Mode': 'cli', 'express-envelope.cli': '1', 'User-Agent': '' },
  };
  const query = '?mode=cli&cli=1&express-envelope.cli=1';
  expect((await send(app, `/json/me${query}`, request)).body.payload).toEqual(['http', null]);
  expect((await send(app, `/json/cli${query}`, request)).body.resultCode).toBe('FOSSIL-2003');
  expect((await send(app, `/json/http${query}`, request)).body.payload).toBe('guest');
});

describe('requireUser', () => {
  test.each([
    ['', undefined, 2001],
    ['good-bob', undefined, undefined],
    ['good-bob', (user) => user === 'alice', 2002],
    ['good-bob', async (user) => user === 'alice', 2002],
    ['good-alice', async (user) => user === 'alice', undefined],
  ])('with the token %j and check %#', async (token, check, code) => {
    const app = appWith(authenticate({ verify }), requireUser(check), whoami, showError);
    const { body } = await send(app, `/?authToken=${token}`);
    expect([body.code, body.payload]).toEqual(code ? [code, undefined] : [undefined, token.slice(5)]);
  });

  test('challenges a guest, and stays shut when its check throws nothing', async () => {
    const app = apiWith({ '/x': [authenticate({ verify }), requireUser(throwing(undefined)), whoami] });
    expect((await send(app, '/json/x')).headers['www-authenticate']).toBe('Bearer');
    expect((await send(app, '/json/x?authToken=good-bob')).body.resultCode).toBe('FOSSIL-1103');
  });
});
