import { authenticate, envelope, errors, requireUser, respond } from 'express-envelope';
import express from 'express';
import { jwtVerify } from 'jose';
import jwt from 'jsonwebtoken';
import { ask, logged, send, throwing } from '../../support/http';

const KEY = 'k'.repeat(32);
const expired = jwt.sign({ sub: 'ada' }, KEY, { expiresIn: -10 });
const forged = jwt.sign({ sub: 'ada' }, 'another');
const byJsonwebtoken = (token) => jwt.verify(token, KEY);
const byJose = async (token) => (await jwtVerify(token, new TextEncoder().encode(KEY))).payload;
const bearer = (token) => ({ headers: { authorization: `Bearer ${token}` } });
const whoAmI = respond((_req, res) => res.locals.user?.sub ?? 'guest');

class SessionError extends Error {
  status = 401;
}

describe.each([
  ['jsonwebtoken, expired', byJsonwebtoken, expired, 'The token has expired'],
  ['jsonwebtoken, forged', byJsonwebtoken, forged, 'The token is not valid'],
  ['jsonwebtoken, malformed', byJsonwebtoken, 'abc', 'The token is not valid'],
  ['jose, expired', byJose, expired, 'The token has expired'],
  ['jose, forged', byJose, forged, 'The token is not valid'],
  ['a 401 of ours', throwing(errors.MissingAuth('Revoked')), 'abc', 'Revoked'],
  ['a 401 of an exposed class', throwing(new SessionError('Ended')), 'abc', 'Ended'],
])('a bad token (%s), without knownErrors', (_name, verify, token, detail) => {
  const auth = authenticate({ verify, onBadToken: 'guest' });
  const call = (handlers) => ask(handlers, { expose: [SessionError] }, '', bearer(token));

  test('leaves the caller a guest', async () => {
    expect((await call([auth, whoAmI])).body).toBe('guest');
  });

  test.each([
    ['requireUser', [auth, requireUser(), whoAmI]],
    ['userOf', [auth, respond((_req, res) => auth.userOf(res))]],
    ['a use list', [respond({ use: [auth, requireUser()] }, () => 1)]],
  ])('is the response of %s', async (_guard, handlers) => {
    const { body, headers } = await call(handlers);
    expect([body.status, body.detail, logged()]).toEqual([401, detail, '']);
    expect(headers['www-authenticate']).toMatch(/^Bearer/);
  });
});

const upstream401 = Object.assign(new Error('Request failed'), {
  isAxiosError: true,
  status: 401,
  config: {},
  response: { status: 401, headers: {} },
});

test.each([
  ['an outage', throwing(new Error('The store is down')), 500],
  ['an async outage', () => Promise.reject(new Error('The store is down')), 500],
  ["another server's 401", throwing(upstream401), 500],
  ['a missing key', (token) => jwt.verify(token, undefined), 500],
  ['a 403', throwing(errors.Denied()), 403],
])('%s is sent at once', async (_name, verify, status) => {
  const { body } = await ask([authenticate({ verify, onBadToken: 'guest' }), whoAmI], {}, '', bearer(forged));
  expect(body.status).toBe(status);
});

test('each strategy of a list has its own onBadToken', async () => {
  const auth = authenticate([
    { verify: byJose, onBadToken: 'guest' },
    { header: 'X-Key', verify: throwing(errors.MissingAuth()) },
  ]);
  const call = async (request) => (await ask([auth, whoAmI], {}, '', request)).body;
  expect(await call(bearer(jwt.sign({ sub: 'ada' }, KEY)))).toBe('ada');
  expect(await call(bearer(expired))).toBe('guest');
  expect((await call({ headers: { 'X-Key': 'a' } })).status).toBe(401);
});

test("onError finds the token library's error as the cause", async () => {
  const onError = jest.fn();
  const api = envelope({ onError });
  const auth = authenticate({ verify: byJsonwebtoken, onBadToken: 'guest' });
  await send(express().use(api.before, auth, requireUser(), api.after), '/', bearer(expired));
  expect(onError.mock.calls[0][0].cause.name).toBe('TokenExpiredError');
});

test('a wrong onBadToken throws at start-up', () => {
  expect(() => authenticate({ verify: byJose, onBadToken: true })).toThrow(
    "authenticate: onBadToken must be 'guest', or left out, got true",
  );
});
