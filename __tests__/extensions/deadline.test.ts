import { once } from 'node:events';
import compression from 'compression';
import express from 'express';
import { deadline, reply, respond, writeErrors } from 'express-envelope';
import { passingDeadline } from '../support/clock';
import { apiWith, drain, gate, logged, send, serve } from '../support/http';

const AN_HOUR = 3_600_000;

const mountings = {
  'the preset': (handler) => apiWith({ '/x': [passingDeadline(5), handler] }),
  'the preset behind compression': (handler) =>
    apiWith({ '/x': [passingDeadline(5), handler] }, {}, express().use(compression({ threshold: 0 }))),
  writeErrors: (handler) =>
    express().use(passingDeadline(5), express.Router().all('/json/x', handler), writeErrors()),
  nothing: (handler) => express().all('/json/x', passingDeadline(5), handler),
};

const late = (act) => (done) => (req, res, next) =>
  res.locals.signal.addEventListener('abort', () => setImmediate(() => done(act(res, next))));
const lateInRespond = (act) => (done) =>
  respond((_req, res) =>
    once(res.locals.signal, 'abort')
      .then(() => done())
      .then(act),
  );

const handlers = {
  replies: late((res) => reply(res, 'late')),
  'calls res.json': late((res) => void res.status(201).set('X-Late', '1').json('late')),
  'writes by hand': late((res) => void res.writeHead(200).end('late')),
  'passes an error on': late((_res, next) => next(new Error('late'))),
  resolves: lateInRespond(() => 'late'),
  rejects: lateInRespond(() => Promise.reject(new Error('late'))),
};

describe.each(Object.entries(mountings))('with %s', (_name, mount) => {
  test.each(Object.entries(handlers))('a handler that %s late is dropped quietly', async (_how, handler) => {
    const done = gate();
    const { body, headers } = await send(mount(handler(done.open)), '/json/x');
    await done.opened;
    await drain();
    expect(body).toMatchObject({ resultCode: 'FOSSIL-1105', temporary: true });
    expect(headers['x-late']).toBeUndefined();
    expect(console.error).toHaveBeenCalledTimes(1);
    expect(logged()).toContain('No answer within 5 ms');
  });
});

test("the app's own async error handler gets the timeout, and can answer", async () => {
  const own = (error, _req, res, _next) => setImmediate(() => res.status(error.status).json(error.code));
  const app = express()
    .get('/', passingDeadline(5), () => undefined)
    .use(own);
  expect(await send(app, '/')).toMatchObject({ status: 504, body: 1105 });
});

test('the signal aborts after 100 ms more, if the error middleware has not responded by then', async () => {
  const stalling = (_error, _req, res, _next) => {
    jest.advanceTimersByTime(99);
    const wasAborted = res.locals.signal.aborted;
    jest.advanceTimersByTime(1);
    res.json([wasAborted, res.locals.signal.aborted]);
  };
  const app = express()
    .get('/', passingDeadline(5), () => undefined)
    .use((error, _req, _res, next) => setImmediate(next, error), stalling);
  expect((await send(app, '/')).body).toEqual([false, true]);
});

test('an answer in time leaves the signal alone', async () => {
  let signal;
  const app = apiWith({
    '/x': [deadline(AN_HOUR), (_req, res) => reply(res, (signal = res.locals.signal).aborted)],
  });
  expect((await send(app, '/json/x')).body.payload).toBe(false);
  await drain();
  expect(signal.aborted).toBe(false);
});

test('an answer that has begun is told to stop, and not overwritten', async () => {
  const stream = (_req, res) => {
    res.write('a');
    res.locals.signal.addEventListener('abort', () => res.end(String(res.locals.signal.reason.code)));
  };
  expect((await send(mountings['the preset'](stream), '/json/x')).text).toBe('a1105');
});

test('a disconnect aborts the signal, and logs nothing', async () => {
  const [started, stopped] = [gate(), gate()];
  const work = respond(async (_req, res) => {
    started.open();
    await once(res.locals.signal, 'abort');
    stopped.open();
    res.locals.signal.throwIfAborted();
  });
  const caller = new AbortController();
  const url = await serve(apiWith({ '/x': [deadline(AN_HOUR), work] }));
  const call = fetch(`${url}/json/x`, { signal: caller.signal }).catch((error) => error.name);
  await started.opened;
  caller.abort();
  await stopped.opened;
  await drain();
  expect([await call, logged()]).toEqual(['AbortError', '']);
});
