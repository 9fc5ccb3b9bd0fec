import { createSecretKey, generateKeyPairSync } from 'node:crypto';
import { promisify } from 'node:util';
import { respond } from 'express-envelope';
import { expressjwt } from 'express-jwt';
import { jwtVerify, SignJWT } from 'jose';
import jwt from 'jsonwebtoken';
import { ask, hinted, logged } from '../../support/http';

const tokenOf = (req) => req.headers.authorization?.slice(7);
const verifiers = [
  ['jsonwebtoken', (key) => respond((req) => jwt.verify(tokenOf(req), key))],
  ['jose', (key) => respond((req) => jwtVerify(tokenOf(req), key && Uint8Array.from(Buffer.from(key))))],
  ['express-jwt', (key) => expressjwt({ secret: () => key, algorithms: ['HS256'] })],
];
const run = (handler, token, knownErrors = ['tokens']) =>
  ask(handler, { knownErrors }, '', { headers: token ? { authorization: `Bearer ${token}` } : {} });

const rsa = generateKeyPairSync('rsa', { modulusLength: 2048 });
const [p256, p384] = ['P-256', 'P-384'].map((namedCurve) => generateKeyPairSync('ec', { namedCurve }));
const rsaToken = jwt.sign({}, rsa.privateKey, { algorithm: 'RS256' });

describe.each(verifiers)('%s', (_name, verifier) => {
  test.each([
    ['expired', jwt.sign({}, 'key', { expiresIn: -1 }), 'The token has expired'],
    ['early', jwt.sign({}, 'key', { notBefore: 100 }), 'The token is not valid'],
    ['forged', jwt.sign({}, 'other'), 'The token is not valid'],
    ['malformed', 'abc', 'The token is not valid'],
    ['damaged', jwt.sign({ sub: 'ada' }, 'key').replace(/.{4}(?=\.[^.]*$)/, ''), 'The token is not valid'],
    ['for another algorithm', rsaToken, 'The token is not valid'],
    ['unsigned', jwt.sign({}, '', { algorithm: 'none' }), 'The token is not valid'],
  ])('a token that is %s is 401 with its challenge', async (_how, token, detail) => {
    expect(await run(verifier('key'), token)).toMatchObject({
      body: { status: 401, code: 2001, detail },
      headers: { 'www-authenticate': 'Bearer error="invalid_token"' },
    });
  });

  test.each([
    ['expired', jwt.sign({}, 'key', { expiresIn: -1 }), 0],
    ['forged', jwt.sign({}, 'other'), 0],
    ['for another algorithm', rsaToken, 1],
  ])("a token that is %s is logged only if the bug may be the server's", async (_how, token, lines) => {
    await run(verifier('key'), token);
    expect(hinted()).toHaveLength(lines);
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

describe.each([
  ['jsonwebtoken', (token) => jwt.verify(token, p256.publicKey)],
  ['jose', (token) => jwtVerify(token, p256.publicKey)],
])('%s with a public key', (_name, verify) => {
  test.each([
    ['a secret', jwt.sign({}, 'key')],
    ['RSA', rsaToken],
    ['another curve', jwt.sign({}, p384.privateKey, { algorithm: 'ES384' })],
    ['a signature that is cut short', jwt.sign({}, p256.privateKey, { algorithm: 'ES256' }).slice(0, -8)],
  ])('refuses a token made with %s', async (_how, token) => {
    expect([(await run(respond(() => verify(token)))).status, logged()]).toEqual([401, '']);
  });
});

test.each([
  ['a secret for RS256', respond(() => jwt.verify(rsaToken, 'key', { algorithms: ['RS256'] })), 'asymmetric'],
  ['the same under express-jwt', expressjwt({ secret: 'key', algorithms: ['RS256'] }), 'asymmetric'],
  [
    'an EC key for RS256 under express-jwt',
    expressjwt({ secret: p256.publicKey, algorithms: ['RS256'] }),
    'key type',
  ],
  [
    'signing on the wrong curve',
    respond(() => jwt.sign({}, p256.privateKey, { algorithm: 'ES384' })),
    'curve',
  ],
  ['jose signing with no header', respond(() => new SignJWT({}).sign(rsa.privateKey)), 'JWSInvalid'],
  [
    'jose signing with no algorithm',
    respond(() => new SignJWT({}).setProtectedHeader({}).sign(rsa.privateKey)),
    'JWSInvalid',
  ],
  [
    'jose signing with the wrong key',
    respond(() => new SignJWT({}).setProtectedHeader({ alg: 'HS256' }).sign(rsa.privateKey)),
    'secret',
  ],
])('%s is a logged fault', async (_what, handler, line) => {
  expect([(await run(handler, rsaToken)).status, logged()]).toEqual([500, expect.stringContaining(line)]);
});

describe.each([
  ['a KeyObject', (key) => key],
  ['a JWK', (key) => key.export({ format: 'jwk' })],
])('jose with %s', (_name, asGiven) => {
  test.each([
    ['a secret', createSecretKey(Buffer.from('key')), rsaToken],
    ['an RSA key', rsa.publicKey, jwt.sign({}, 'key')],
    ['an EC key', p256.publicKey, rsaToken],
  ])('for %s rejects a token of another algorithm', async (_kind, key, token) => {
    expect([(await run(respond(() => jwtVerify(token, asGiven(key))))).status, logged()]).toEqual([401, '']);
  });
});

describe.each([
  ['by itself', (error) => Promise.reject(error)],
  ['through jsonwebtoken', (error) => promisify(jwt.verify)(rsaToken, (_header, done) => done(error))],
])('an error of jwks-rsa, %s', (_name, verify) => {
  test.each([
    ['SigningKeyNotFoundError', "Unable to find a signing key that matches 'old'", 401],
    ['SigningKeyNotFoundError', 'No KID specified and JWKS endpoint returned more than 1 key', 401],
    ['JwksError', 'The JWKS endpoint did not contain any keys', 500],
    ['JwksRateLimitError', 'Too many requests to the JWKS endpoint', 500],
  ])('%s: %s is a %i', async (name, message, status) => {
    const error = Object.assign(new Error(message), { name });
    expect((await run(respond(() => verify(error)))).status).toBe(status);
  });
});
