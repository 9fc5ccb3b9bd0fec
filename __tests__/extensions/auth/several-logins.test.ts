import { authenticate, requireUser, respond } from 'express-envelope';
import jwt from 'jsonwebtoken';
import { documented, faultsOf } from '../../support/document';
import { send } from '../../support/http';

const bearer = {
  verify: (token) => (token === 'broken' ? jwt.verify(token, 'key') : token === 'jwt' && 'ada'),
};
const apiKey = { header: 'X-API-Key', verify: async (key) => key === 'key' && 'robot' };
const cookie = { from: ['cookie'], cookie: 'login', verify: (id) => id === 'id' && 'grace' };
const whoami = respond((_req, res) => res.locals.user);
const guarded = (...logins) => documented((router) => router.get('/x', ...logins, requireUser(), whoami));

test.each([
  [{ authorization: 'Bearer jwt' }, 'ada'],
  [{ 'x-api-key': 'key' }, 'robot'],
  [{ cookie: 'login=id' }, 'grace'],
  [{ authorization: 'Bearer jwt', 'x-api-key': 'key' }, 'ada'],
  [{ authorization: 'Basic abc', 'x-api-key': 'key' }, 'robot'],
  [{}, 'Bearer, ApiKey header="X-API-Key"'],
  [
    { authorization: 'Bearer old', 'x-api-key': 'key' },
    'Bearer error="invalid_token", ApiKey header="X-API-Key"',
  ],
  [
    { authorization: 'Bearer broken', 'x-api-key': 'key' },
    'Bearer error="invalid_token", ApiKey header="X-API-Key"',
  ],
  [{ 'x-api-key': 'old', cookie: 'login=id' }, 'Bearer, ApiKey header="X-API-Key", error="invalid_token"'],
])('the first way with a token decides for %j', async (headers, expected) => {
  const answer = await send(guarded(authenticate([bearer, apiKey, cookie])).app, '/api/x', { headers });
  expect(answer.status === 200 ? answer.body : answer.headers['www-authenticate']).toBe(expected);
});

test('of two stacked middlewares the later one counts', async () => {
  const { app } = guarded(authenticate(bearer), authenticate(apiKey));
  expect((await send(app, '/api/x', { headers: { authorization: 'Bearer jwt' } })).status).toBe(401);
});

test('the document offers each way', async () => {
  const { document } = guarded(authenticate([bearer, apiKey, { ...apiKey, header: 'X-Partner' }, cookie]));
  expect([await faultsOf(document), document.paths['/api/x'].get.security]).toEqual([
    undefined,
    [{ bearer: [] }, { apiKey: [] }, { apiKey2: [] }, { cookie: [] }],
  ]);
});

test.each([
  [[], 'the list is empty'],
  [[bearer, {}], 'verify must be a function'],
  [[bearer, { ...apiKey, heder: 'x' }], 'unknown option "heder"'],
  [[bearer, bearer], 'way 2 looks only where an earlier way does'],
  [[{ ...cookie, from: undefined }, bearer], 'way 2 looks only where an earlier way does'],
])('a bad list throws at once (%#)', (ways, message) => {
  expect(() => authenticate(ways)).toThrow(message);
});
