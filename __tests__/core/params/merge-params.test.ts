import express from 'express';
import { coerceParams, respond, restApi, validateParams, validateRequest } from 'express-envelope';
import { z } from 'zod';
import { hinted, send } from '../../support/http';

const User = z.object({ userId: z.int() });

async function linesFor(check, { mount = '/users/:userId', mergeParams = false, url = '/users/1' } = {}) {
  const inner = express.Router({ mergeParams }).get(
    '/posts',
    check,
    respond(() => 1),
  );
  const api = restApi();
  const app = express().use(
    '/api',
    api.before,
    express.Router().use(mount, express.Router({ mergeParams }).use(inner)),
    api.after,
  );
  await send(app, `/api${url}/posts`);
  return [(await send(app, `/api${url}/posts`)).status, hinted()];
}

test.each([
  ['validateRequest', validateRequest({ params: User })],
  ['validateParams', validateParams(User)],
  ['coerceParams', coerceParams({ userId: { type: 'int', required: true } })],
])('%s names mergeParams once for a parameter that a mount keeps to itself', async (_name, check) => {
  expect(await linesFor(check)).toEqual([
    400,
    [expect.stringMatching(/GET \/posts never gets :userId .*mergeParams: true/)],
  ]);
});

test.each([
  ['the routers merge', validateRequest({ params: User }), { mergeParams: true }, 200],
  ['the name is wanted in the query', validateRequest({ query: User }), {}, 400],
  ['the name is optional', validateRequest({ params: User.partial() }), {}, 200],
  ['no mount has the name', validateParams(User), { mount: '/users/:other' }, 400],
  [
    'this request took a mount without it',
    validateParams(User),
    { mount: ['/users/:userId', '/me'], url: '/me', mergeParams: true },
    400,
  ],
])('the log is silent where %s', async (_name, check, options, status) => {
  expect(await linesFor(check, options)).toEqual([status, []]);
});
