import express from 'express';
import { respond, restApi, writeEnvelope, writeErrors } from 'express-envelope';
import { openApi } from 'express-envelope/openapi';
import { z } from 'zod';
import { hinted, send, throwing } from '../../support/http';

const info = { title: 'Test', version: '1' };
const one = () => respond({ summary: 'The x' }, () => 1);
const around = (router, api = restApi()) => express().use('/api', api.before, router, api.after);
const statusOf = async (app, path, method) => (await send(app, path, { method })).status;

/** Builds an app while each handler is wrapped by a library that copies only its enumerable string keys. */
function whileWrapping(build) {
  const { prototype } = express.Router().use(() => undefined).stack[0].constructor;
  Object.defineProperty(prototype, 'handle', {
    configurable: true,
    set(handler) {
      const wrapper = Object.defineProperty((...args) => handler(...args), 'length', {
        value: handler.length,
      });
      for (const key of Object.keys(handler)) wrapper[key] = handler[key];
      Object.defineProperty(this, 'handle', { value: wrapper, writable: true, enumerable: true });
    },
  });
  try {
    return build();
  } finally {
    delete prototype.handle;
  }
}

const inItself = () => {
  const router = express.Router().get('/x', one());
  return router.use('/v1', router);
};
const inEachOther = () => {
  const router = express.Router().get('/x', one());
  return router.use('/v1', express.Router().use(router));
};

test.each([
  ['mounted in itself', () => around(inItself())],
  ['mounted in a router that it holds', () => around(inEachOther())],
  ['mounted in itself, with each handler wrapped', () => whileWrapping(() => around(inItself()))],
])('a router that is %s is served and described', async (_how, build) => {
  const app = build();
  const asked = [['/api/v1/v1/x'], ['/api/v1/x', 'PUT'], ['/api/x', 'PUT'], ['/api/v1/nope']];
  expect(await Promise.all(asked.map((request) => statusOf(app, ...request)))).toEqual([200, 405, 405, 404]);
  expect(openApi(app, { info }).paths).toEqual({
    '/api/x': { get: expect.objectContaining({ summary: 'The x' }) },
  });
  expect(hinted()).toEqual([]);
});

test('wrapJson on a route ends with that route when each handler is wrapped', async () => {
  const app = whileWrapping(() =>
    express()
      .get('/x', writeEnvelope({ wrapJson: true }), (_req, _res, next) => next())
      .get('/x', (_req, res) => res.json(1)),
  );
  expect((await send(app, '/x')).body).toBe(1);
});

test.each([
  [{}, 'answered 400'],
  [{ format: { success: () => 1, error: () => 1, issueStatus: 422 } }, 'answered 422'],
  [{ httpStatus: 'always-200' }, 'answered 200'],
])(
  'the line for a guess has the whole pattern, and the status that was sent (%#)',
  async (options, words) => {
    const posts = express.Router().get('/posts/:id', throwing(z.string().safeParse(1).error));
    const app = express().use('/v2', express.Router().use('/users/:name', posts));
    await send(
      app.use(writeErrors({ httpStatus: 'real', knownErrors: ['validators'], ...options })),
      '/v2/users/ada/posts/7',
    );
    expect(hinted()).toEqual([expect.stringContaining(`GET /v2/users/:name/posts/:id ${words} for`)]);
  },
);
