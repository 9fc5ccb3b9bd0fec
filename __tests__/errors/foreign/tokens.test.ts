import { respond } from 'express-envelope';
import { expressjwt } from 'express-jwt';
import { jwtVerify } from 'jose';
import jwt from 'jsonwebtoken';
import { ask } from '../../support/http';

const tokenOf = (req) => req.headers.authorization?.slice(7);
const verifiers = [
  ['jsonwebtoken', (key) => respond((req) => jwt.verify(tokenOf(req), key))],
  ['jose', (key) => respond((req) => jwtVerify(tokenOf(req), key && Uint8Array.from(Buffer.from(key))))],
  ['express-jwt', (key) => expressjwt({ secret: () => key, algorithms: ['HS256'] })],
];
const run = (handler, token, knownErrors = ['tokens']) =>
  ask(handler, { knownErrors }, '', { headers: token ? { authorization: `Bearer ${token}` } : {} });

describe.each(verifiers)('%s', (_name, verifier) => {
  test.each([
    ['expired', jwt.sign({}, 'key', { expiresIn: -1 }), 'The token has expired'],
    ['early', jwt.sign({}, 'key', { notBefore: 100 }), 'The token is not valid'],
    ['forged', jwt.sign({}, 'other'), 'The token is not valid'],
    ['malformed', 'abc', 'The token is not valid'],
  ])('a token that is %s is 401 with its challenge', async (_how, token, detail) => {
    expect(await run(verifier('key'), token)).toMatchObject({
      body: { status: 401, code: 2001, detail },
      headers: { 'www-authenticate': 'Bearer error="invalid_token"' },
    });
  });

  test('a missing key is a fault', async () => {
    expect((await run(verifier(undefined), jwt.sign({}, 'key'))).status).toBe(500);
  });

  test('nothing is said of a token unless asked for', async () => {
    expect((await run(verifier('key'), jwt.sign({}, 'key', { expiresIn: -1 }), [])).text).not.toContain(
      'expired',
    );
  });
});

test.each([verifiers[0], verifiers[2]])('%s tells no token from a bad one', async (_name, verifier) => {
  expect((await run(verifier('key'))).headers['www-authenticate']).toBe('Bearer');
});
