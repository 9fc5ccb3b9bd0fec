// Express beside what wraps, renames or imitates its layers.
import { buildSync } from 'esbuild';
import express from 'express';
import { respond, restApi, writeEnvelope } from 'express-envelope';
import { openApi } from 'express-envelope/openapi';
import { hinted, send } from '../../support/http';

const ok = respond(() => 1);
const pass = (_req, _res, next) => next();
const pathsOf = (app, mounts) =>
  Object.keys(openApi(app, { info: { title: 't', version: '1' }, mounts }).paths);

test.each([
  ['entries with a route, as in connect', [{ route: '/assets', handle: pass }]],
  ['entries that are no objects', ['a', null]],
  ['a text', 'Error: at somewhere'],
])('a middleware whose stack has %s is no router', async (_name, stack) => {
  const api = restApi();
  const app = express().use('/api', api.before, express.Router().get('/x', ok), api.after);
  app.use(Object.assign((_req, res) => res.json('other'), { stack }));
  const answers = [await send(app, '/api/x'), await send(app, '/api/y'), await send(app, '/other')];
  expect([answers.map(({ status }) => status), pathsOf(app), hinted()]).toEqual([
    [200, 404, 200],
    ['/api/x'],
    [],
  ]);
});

test.each(['__original', '__sentry_original__', Symbol('original')])(
  'a handler is known through a wrapper that keeps it under %s',
  async (key) => {
    const traced = (handler) => {
      const wrapper = Object.assign((...args) => handler(...args), { [key]: handler });
      return Object.defineProperty(wrapper, 'length', { value: handler.length });
    };
    const api = restApi();
    const router = express.Router().get('/x', traced(traced(ok)));
    const app = express().use('/api', [api.before, router, ...api.after].map(traced));
    expect([pathsOf(app), (await send(app, '/api/x', { method: 'PUT' })).status]).toEqual([['/api/x'], 405]);
  },
);

test('wrapJson keeps to its mount when a tracer wraps req.next', async () => {
  const trace = (req, _res, next) => {
    const own = req.next;
    req.next = (error) => own(error);
    next();
  };
  const json = (_req, res) => res.json('bare');
  const wrap = () => writeEnvelope({ wrapJson: true });
  const app = express()
    .use('/a', wrap(), trace)
    .get('/a/x', trace, json)
    .use('/b', wrap(), trace, express.Router().use(trace).get('/x', json))
    .get('/b/later', json);
  const bodies = await Promise.all(
    ['/a/x', '/b/x', '/b/later'].map(async (path) => (await send(app, path)).body),
  );
  expect(bodies.map((body) => body === 'bare')).toEqual([false, false, true]);
});

test('a sub-app is known in a minified Express', () => {
  const entryPoints = [require.resolve(EXPRESS_MAJOR === 4 ? 'express4' : 'express')];
  const { outputFiles } = buildSync({
    entryPoints,
    bundle: true,
    minify: true,
    platform: 'node',
    write: false,
  });
  const bundle = { exports: {} };
  new Function('module', 'require', outputFiles[0].text)(bundle, require);
  const admin = bundle.exports().get('/x', ok);
  expect(pathsOf(bundle.exports().use('/admin', admin), [admin])).toEqual(['/admin/x']);
});

test.each([
  ['/books', '/books', 405],
  ['/books', '/books/', 404],
  ['/books/', '/books?a=/', 404],
  ['/books/', '/books/', 405],
])('under strict routing, with a route %s, PUT %s is %d', async (route, path, status) => {
  const api = restApi();
  const app = express()
    .enable('strict routing')
    .use('/books', api.before)
    .get(route, ok)
    .use('/books', api.after);
  expect((await send(app, path, { method: 'PUT' })).status).toBe(status);
});
