import { PassThrough } from 'node:stream';
import express from 'express';
import {
  deadline,
  dumbDownErrors,
  errors,
  reply,
  respond,
  restApi,
  streamProgress,
  writeEnvelope,
  writeErrors,
} from 'express-envelope';
import { drain, logged, send, serve, throwing } from '../../support/http';

const pass = (_req, _res, next) => next();
const wrap = () => writeEnvelope({ wrapJson: true });
const hide = () => dumbDownErrors({ paranoia: 3 });
const failingStep = { event: 'save', steps: [{ action: 'write', run: throwing(new Error('disk')) }] };

const SOURCES = [
  ['a throw', () => [throwing(errors.NotFound('payroll'))], 3006],
  ['res.json', () => [(_req, res) => res.status(404).json({ message: 'payroll' })], 3006],
  ['reply', () => [(_req, res) => setImmediate(reply, res, { payroll: 1n })], 1103],
  ['a deadline', () => [deadline(2), () => undefined], 1105],
  ['a progress step', () => [(_req, res) => streamProgress(res, failingStep)], 1902],
];

const LAYOUTS = [
  ['the same app', (routes, ending) => express().use('/api', routes).use(ending)],
  ['the parent app', (routes, ending) => express().use('/api', express().use(routes)).use(ending)],
  [
    'the app above the parent',
    (routes, ending) =>
      express()
        .use('/api', express().use(express().use(routes)))
        .use(ending),
  ],
  [
    'a parent that mounts by a parameter',
    (routes, ending) => express().use('/:area', express().use(routes)).use(ending),
  ],
  [
    'a parent that mounts by a pattern',
    (routes, ending) =>
      express()
        .use(/^\/api/, express().use(routes))
        .use(ending),
  ],
  [
    'a parent with a second sub-app at that path',
    (routes, ending) =>
      express()
        .use('/api', express(), writeErrors({ onError: () => undefined }), express().use(routes))
        .use(ending),
  ],
  [
    'an app that mounts ours on a router',
    (routes, ending) =>
      express()
        .use(express.Router().use('/api', express().use(routes)))
        .use(ending),
  ],
];

const calling = (router) => (req, res, next) => router(req, res, next);

const HIDDEN_LAYOUTS = [
  ['a router that a function calls', (routes) => express().use('/api', calling(routes))],
  ['an app that a function calls', (routes) => express().use('/api', calling(express().use(routes)))],
  [
    'an app on a router in a sub-app',
    (routes) => express().use('/api', express().use(express.Router().use(express().use(routes)))),
  ],
];

// A progress stream shows nothing of an error, with or without paranoia.
describe.each(SOURCES.slice(0, -1))('an error from %s', (_source, handlers) => {
  test.each(HIDDEN_LAYOUTS)('in %s reaches the paranoia around it', async (_layout, mount) => {
    const routes = express.Router().use(wrap()).get('/x', handlers());
    const { text } = await send(mount(routes).use(hide(), writeErrors()), '/api/x');
    expect(text).toMatch(/FOSSIL-\d000/);
    expect(text).not.toMatch(/payroll|FOSSIL-(?!\d000)/);
  });
});

describe.each(SOURCES)('an error from %s', (_source, handlers, code) => {
  test.each(LAYOUTS)('reaches the paranoia and the writer of %s', async (_layout, mount) => {
    const reported = [];
    const writer = writeErrors({ onError: (_error, report) => reported.push(report.code) });
    const routes = express.Router().use(wrap()).get('/x', handlers());
    const { text } = await send(mount(routes, [hide(), writer]), '/api/x');
    expect([reported, /payroll|FOSSIL-(?!\d000)/.test(text)]).toEqual([[code], false]);
  });

  test("does not go back to an error handler above the route's handler", async () => {
    const above = jest.fn();
    const [...route] = handlers();
    const handler = route.pop();
    const app = express()
      .use(wrap(), pass, ...route)
      .get('/x', pass, (error, _req, _res, _next) => above(error), handler)
      .use(writeErrors());
    await send(app, '/x');
    expect(above).not.toHaveBeenCalled();
  });
});

test('a preset in a router that a function calls writes its errors before the paranoia of the app', async () => {
  const api = restApi({ wrapJson: true });
  const missing = (_req, res) => res.status(404).json({ message: 'No such page' });
  const routes = express.Router().use(api.before).get('/x', missing).use(api.after);
  const { body } = await send(express().use(calling(routes), hide(), writeErrors()), '/x');
  expect(body.detail).toBe('No such page');
});

test("an error from res.json has the writer's own settings", async () => {
  const app = express()
    .use(wrap())
    .get('/x', (_req, res) => res.status(404).json({}))
    .use(writeErrors({ httpStatus: 'real' }));
  expect((await send(app, '/x')).status).toBe(404);
});

test('an onError whose own reply fails does not go round in circles', async () => {
  const onError = jest.fn((_error, { req }) => reply(req.res, 1n));
  const app = express()
    .get('/x', (_req, res) => reply(res, 1n))
    .use(writeErrors({ onError }));
  expect([(await send(app, '/x')).body.resultCode, onError.mock.calls.length]).toEqual(['FOSSIL-1103', 2]);
});

test('Express gets only the safe copy of an error that cuts a response off', async () => {
  const api = restApi();
  const fail = (_req, res, next) => {
    res.write('[');
    next(Object.assign(new Error('Lost redis://app:s3cret@cache'), { password: 's3cret' }));
  };
  const app = express().set('env', 'production').get('/x', api.before, fail, api.after);
  await expect(fetch(`${await serve(app)}/x`).then((res) => res.text())).rejects.toThrow();
  await drain();
  expect(console.error).toHaveBeenCalledTimes(2);
  expect(logged()).not.toContain('s3cret');
});

test.each([
  ['paranoia', errors.NotFound(), 500],
  ['expose', Object.assign(new Error('private'), { status: 404 }), 404],
])('the rejection of an async %s has a handler', async (option, thrown, status) => {
  const rejected = Promise.reject(new Error('down'));
  rejected.catch(() => undefined);
  const then = jest.spyOn(rejected, 'then');
  const api = restApi({ [option]: () => rejected });
  const answer = await send(express().get('/x', api.before, throwing(thrown), api.after), '/x');
  expect([answer.status, answer.text.includes('private')]).toEqual([status, false]);
  expect(then).toHaveBeenCalledWith(undefined, expect.any(Function));
});

describe('respond', () => {
  const route = (...handlers) => {
    const api = restApi();
    return send(express().get('/x', api.before, handlers, api.after), '/x');
  };
  const setting = (status) => (_req, res, next) => next(void res.status(status));

  test.each([
    ['after it passed the request on', (stream) => [respond((_req, _res, next) => (next(), stream))]],
    [
      'after a deadline',
      (stream) => [
        deadline(1),
        respond((_req, res) => new Promise((resolve) => res.on('finish', () => resolve(stream)))),
      ],
    ],
  ])('listens for the errors of a stream that a handler returns %s', async (_when, handlers) => {
    const stream = new PassThrough();
    await route(handlers(stream));
    await drain();
    expect(() => stream.emit('error', new Error('late'))).not.toThrow();
  });

  test.each([
    [200, undefined, 201],
    [202, undefined, 201],
    [202, 202, 202],
    [200, 200, 200],
  ])('after an earlier status %d, and %s from the handler, sends %d', async (earlier, own, sent) => {
    const handler = respond({ status: 201 }, (_req, res) => (own && res.status(own), 1));
    expect((await route(setting(earlier), handler)).status).toBe(sent);
  });

  test.each([
    ['png', new Uint8Array([0, 80, 78, 71]).subarray(1), 'PNG'],
    ['json', Buffer.from('{"a":1}'), '{"a":1}'],
    ['json', '{}', '"{}"'],
  ])('sends bytes under the type %s as they are (%#)', async (type, result, text) => {
    expect((await route(respond((_req, res) => (res.type(type), result)))).text).toBe(text);
  });

  test('runs a handler on a hand-made response', () => {
    const res = { locals: {}, json: jest.fn() };
    respond((_req, own) => own.json(1))({ params: {} }, { ...res }, jest.fn());
    expect(res.json.mock.calls).toEqual([[1]]);
  });
});

describe('on a route with a later handler', () => {
  const refuse = (_req, res) => res.status(404).json({ message: 'payroll' });

  test.each([
    ['for the other methods', (route) => route.get(refuse, hide()).all(pass)],
    ['for the same method', (route) => route.get(refuse, hide(), pass)],
  ])('%s, paranoia still hides an error from res.json', async (_what, fill) => {
    const app = express().use(wrap());
    fill(app.route('/x'));
    expect((await send(app, '/x')).body.resultCode).toBe('FOSSIL-3000');
  });

  test("for the other methods, the app's own error handler still gets the error of reply", async () => {
    const app = express();
    const own = (_error, _req, res, _next) => res.json('own');
    app
      .route('/x')
      .get((_req, res) => reply(res, errors.Gone()), own)
      .all(pass);
    expect((await send(app, '/x')).body).toBe('own');
  });
});
