import { authenticate, requireUser, respond } from 'express-envelope';
import jwt from 'jsonwebtoken';
import { ask, logged, throwing } from '../../support/http';

const verify = (token) => token === 'key-1' && 'ada';
const whoami = (options, headers) =>
  ask(
    [authenticate({ verify, ...options }), requireUser(), respond((_req, res) => res.locals.user)],
    { knownErrors: ['tokens'] },
    '',
    { headers },
  );
const [token, apiKey] = [{ scheme: 'Token' }, { header: 'X-API-Key' }];

test.each([
  [token, { authorization: 'token  key-1' }],
  [apiKey, { 'x-api-key': 'key-1' }],
  [{ header: 'Authorization' }, { authorization: 'key-1' }],
])('%j finds the token in %j', async (options, headers) => {
  expect((await whoami(options, headers)).body).toBe('ada');
});

test.each([
  [token, { authorization: 'Bearer key-1' }, 'Token'],
  [token, { authorization: 'Token old' }, 'Token error="invalid_token"'],
  [
    { ...token, verify: (text) => jwt.verify(text, 'k') },
    { authorization: 'Token old' },
    'Token error="invalid_token"',
  ],
  [apiKey, { authorization: 'Bearer key-1' }, 'ApiKey header="X-API-Key"'],
  [apiKey, { 'x-api-key': 'old' }, 'ApiKey header="X-API-Key", error="invalid_token"'],
])('%j answers %j with the challenge %s', async (options, headers, challenge) => {
  expect(await whoami(options, headers)).toMatchObject({
    status: 401,
    headers: { 'www-authenticate': challenge },
  });
});

test('a key stays out of the log', async () => {
  await ask([authenticate({ verify, ...apiKey }), throwing(new Error('with key-1'))], {}, '', {
    headers: { 'x-api-key': 'key-1' },
  });
  expect(logged()).toContain('with [redacted]');
});

test.each([
  [{ scheme: 'Token ' }, /scheme must be one word/],
  [{ header: 'X-Key:' }, /header must be a header's name/],
  [{ ...token, ...apiKey }, /give one of them/],
  [{ ...apiKey, from: ['query'] }, /header has no effect unless from has 'header'/],
])('%j is refused', (options, message) => {
  expect(() => authenticate({ verify, ...options })).toThrow(message);
});
