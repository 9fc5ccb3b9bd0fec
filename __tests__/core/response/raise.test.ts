import { once } from 'node:events';
import { connect, createServer } from 'node:http2';
import { text } from 'node:stream/consumers';
import compression from 'compression';
import express from 'express';
import {
  authenticate,
  coerceParams,
  deadline,
  envelope,
  errors,
  reply,
  respond,
  writeEnvelope,
  writeErrors,
} from 'express-envelope';
import { passingDeadline } from '../../support/clock';
import { apiWith, ask, drain, gate, logged, plain, send, showError } from '../../support/http';

describe.each([
  ['a timeout', () => [deadline(5), () => undefined], 1105],
  ['a BigInt', () => [(_req, res) => setImmediate(reply, res.status(404), 1n)], 1103],
  ['a failed reply inside respond', () => [respond((_req, res) => reply(res, 1n))], 1103],
])('%s', (_name, handlers, code) => {
  test("passes the route's and the router's error middleware, in order, on its way to the writer", async () => {
    const seen = [];
    const listener = (name) => (error, _req, _res, next) => (seen.push(name), setImmediate(next, error));
    const api = envelope(plain);
    const router = express.Router().get('/x', handlers(), listener('route')).use(listener('router'));
    const { body } = await send(express().use(api.before, router, api.after), '/x');
    expect([body.code, seen]).toEqual([code, ['route', 'router']]);
  });

  test("is answered by a preset on the route, ahead of the app's handler", async () => {
    const api = envelope(plain);
    const app = express().get('/x', api.before, handlers(), api.after).use(showError);
    expect((await send(app, '/x')).body).toMatchObject({ code, type: 'about:blank' });
  });

  test.each([
    ['an app', (inner) => express().use(inner)],
    ['a router', (inner) => express().use(express.Router().use(inner))],
  ])('reaches the error handler of an outer app that mounts ours in %s', async (_where, wrap) => {
    const app = wrap(express().get('/x', handlers())).use((_error, _req, res, _next) => res.json('outer'));
    expect((await send(app, '/x')).body).toBe('outer');
  });

  test('is an envelope where the error middleware only listens, and the app stays as it was', async () => {
    const app = express()
      .use(compression({ threshold: 0 }))
      .get('/x', handlers())
      .use((error, _req, _res, next) => next(error));
    const layers = () => (EXPRESS_MAJOR === 4 ? app._router : app.router).stack.length;
    const before = layers();
    expect((await send(app, '/x')).body.resultCode).toBe(`FOSSIL-${code}`);
    expect(layers()).toBe(before);
  });

  test("can be answered with reply by the app's error middleware", async () => {
    expect(
      (await ask([handlers(), (_error, _req, res, _next) => reply(res.status(200), 'cached')])).body,
    ).toBe('cached');
  });
});

test('error middleware whose own reply fails does not go round in circles', async () => {
  const failingAgain = jest.fn((_error, _req, res, _next) => reply(res, 2n));
  const { body } = await ask([(_req, res) => reply(res, 1n), failingAgain]);
  expect([body.code, failingAgain.mock.calls.length]).toEqual([1103, 1]);
});

test("a writer's hook whose own reply fails does not go round in circles", async () => {
  const onError = jest.fn((_error, { req }) => reply(req.res, 2n));
  const { body } = await ask((_req, res) => reply(res, 1n), { onError });
  // The hook hears of the handler's failure and of its own first one. Its second is written without the hooks.
  expect([body.code, onError.mock.calls.length]).toEqual([1103, 2]);
});

test('a second reply is logged, and the first arrives whole', async () => {
  const twice = (_req, res) => setImmediate(() => (reply(res, 1), reply(res, 2)));
  const app = apiWith({ '/x': twice }, plain, express().use(compression({ threshold: 0 })));
  expect((await send(app, '/json/x')).body).toBe(1);
  expect(logged()).toContain('already been sent');
});

describe('after a deadline', () => {
  let resumed;
  beforeEach(() => {
    resumed = gate();
  });

  /** Passes the request on, but only after its time is up. */
  function slow(_req, res, next) {
    res.locals.signal.addEventListener('abort', () => resumed.open(next()));
  }

  test.each([
    ['a plain handler on its route', (run) => apiWith({ '/x': [passingDeadline(), slow, run] })],
    ['a later route', (run) => express().use(passingDeadline(), slow).get('/json/x', run).use(writeErrors())],
    [
      'respond, under a deadline on the router',
      (run) => express().use(passingDeadline()).get('/json/x', slow, respond(run)),
    ],
    [
      'a handler behind coerceParams',
      (run) =>
        express()
          .use(passingDeadline())
          .get('/json/x', slow, coerceParams({ n: 'int' }), run)
          .use(writeErrors()),
    ],
    [
      'verify',
      (run) =>
        express()
          .use(passingDeadline())
          .get('/json/x', slow, authenticate({ verify: run })),
    ],
    [
      'a second API',
      (run) =>
        apiWith(
          { '/x': run },
          {},
          apiWith({}, { unknownCommand: false }, express().use(passingDeadline(), slow)),
        ),
    ],
  ])('%s does not start', async (_name, makeApp) => {
    const run = jest.fn();
    expect((await send(makeApp(run), '/json/x?authToken=t')).body.resultCode).toBe('FOSSIL-1105');
    await resumed.opened;
    await drain();
    expect(run).not.toHaveBeenCalled();
  });

  test('a handler that answers when its signal aborts does not get in first', async () => {
    const handler = (_req, res) =>
      res.locals.signal.addEventListener('abort', () => res.status(500).json('own'));
    expect((await ask([passingDeadline(), handler])).status).toBe(504);
  });

  test("a late error does not reach the app's later error handler", async () => {
    const later = jest.fn();
    const handler = (_req, res, next) =>
      res.locals.signal.addEventListener('abort', () => next(new Error('late')));
    await send(
      apiWith({ '/x': [passingDeadline(), handler] }).use((error, _req, _res, _next) => later(error)),
      '/json/x',
    );
    await drain();
    expect(later).not.toHaveBeenCalled();
  });
});

describe('wrapJson', () => {
  test.each([
    ['a timeout', [deadline(2), () => undefined]],
    ['a missing file', (_req, res) => res.sendFile('/no/such/file')],
  ])('ends with its router after %s', async (_name, handlers) => {
    const router = express
      .Router()
      .use(writeEnvelope({ wrapJson: true }))
      .get('/x', handlers);
    const app = express().use(router, (_error, _req, res, _next) => res.status(503).json({ own: true }));
    expect((await send(app, '/x')).body).toEqual({ own: true });
  });

  test.each([
    [500, new Error('private')],
    [502, Object.assign(new Error('x'), { host: 'private' })],
    [400, Object.assign(new Error('private'), { isAxiosError: true })],
  ])('masks an Error that is sent with %d', async (status, error) => {
    const answer = await ask((_req, res) => res.status(status).json(error), { wrapJson: true });
    expect([answer.status, answer.text.includes('private')]).toEqual([status, false]);
  });
});

test('an error over HTTP/2 leaves the status message alone', async () => {
  const touched = jest.fn();
  const server = createServer((req, res) => {
    Object.defineProperty(res, 'statusMessage', { get: touched, set: touched });
    writeErrors({ httpStatus: 'real' })(
      errors.Denied(),
      Object.assign(req, { originalUrl: '/', baseUrl: '' }),
      res,
      jest.fn(),
    );
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const session = connect(`http://127.0.0.1:${server.address().port}`);
  const body = await text(session.request());
  session.close();
  server.close();
  expect([JSON.parse(body).resultCode, touched.mock.calls]).toEqual(['FOSSIL-2002', []]);
});
