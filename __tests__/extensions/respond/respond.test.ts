import { createReadStream, readFileSync } from 'node:fs';
import { PassThrough, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import compression from 'compression';
import express from 'express';
import { coerceParams, envelopeOf, errors, reply, respond } from 'express-envelope';
import { createMocks } from 'node-mocks-http';
import { apiWith, ask, drain, gate, logged, plain, send } from '../../support/http';

const self = readFileSync(__filename, 'utf8');
async function* slowly() {
  await drain();
  yield Buffer.from(self);
}
const withViews = (app) =>
  app.engine('ts', (_path, _locals, done) => void drain().then(() => done(null, self)));

describe.each([
  ['alone', () => express()],
  ['behind compression', () => express().use(compression({ threshold: 0, filter: () => true }))],
])('%s', (_name, makeApp) => {
  test.each([
    ['sendFile', (res) => res.sendFile(__filename, { dotfiles: 'allow' })],
    ['download', (res) => res.download(__filename, 'a.txt', { dotfiles: 'allow' }, () => undefined)],
    ['render', (res) => res.render(__filename)],
    ['render with a callback', (res) => res.render(__filename, (_error, html) => res.send(html))],
    ['pipe', (res) => Readable.from(slowly()).pipe(res)],
    ['pipeline', (res) => pipeline(createReadStream(__filename), res)],
    ['a pipeline from a generator', (res) => pipeline(slowly, res)],
    ['a web stream', (res) => Readable.toWeb(Readable.from(slowly())).pipeTo(Writable.toWeb(res))],
  ])('an answer that the handler began with %s is left alone', async (_how, begin) => {
    const handlers = [
      (_req, res) => void begin(res),
      async (_req, res) => (await drain(), begin(res), 'more'),
    ];
    for (const handler of handlers) {
      const app = apiWith({ '/x': respond(handler) }, {}, withViews(makeApp()));
      expect((await send(app, '/json/x')).text).toBe(self);
    }
    expect(logged()).toBe('');
  });
});

test('a view that is rendered for another use is no answer', async () => {
  const mail = respond(async (_req, res) => (await promisify(res.render).call(res, __filename)).length);
  expect((await send(apiWith({ '/x': mail }, plain, withViews(express())), '/json/x')).body).toBe(
    self.length,
  );
});

test.each([
  ['a missing file', (res) => res.sendFile('/no/such/file'), 404],
  ['a missing view', (res) => res.render('/no/such/view.ts'), 500],
  ['a pipe from a missing file', (res) => createReadStream('/no/such/file').pipe(res), 500],
  [
    'a throw after a pipe',
    (res) => (Readable.from(slowly()).pipe(res), Promise.reject(errors.Denied())),
    403,
  ],
])('%s is an error in the format', async (_name, begin, status) => {
  const { body, text } = await ask(respond(async (_req, res) => begin(res)));
  await drain();
  expect([body.status, text.includes('/no/such')]).toEqual([status, false]);
});

test('a write from a callback, after nothing was returned, is logged and not thrown', async () => {
  const wrote = gate();
  const handler = respond((_req, res) => void res.once('close', () => wrote.open(res.json('late'))));
  expect((await ask(handler)).status).toBe(204);
  await wrote.opened;
  await drain();
  expect(logged()).toContain('await the work, or return res');
});

describe.each([
  ['respond', (payload) => respond(async () => payload)],
  ['reply', (payload) => (_req, res) => reply(res, payload)],
])('through %s', (_name, answering) => {
  test.each([
    [errors.ResourceNotFound(), 404],
    [new TypeError('private'), 500],
    [Object.assign(new Error('private'), { toJSON: () => 'private' }), 500],
  ])('the error %s counts as thrown', async (error, status) => {
    const { body, text } = await ask(answering(error));
    expect([body.status, text.includes('private')]).toEqual([status, false]);
  });

  test.each([
    ['Map, whose contents JSON cannot see; send Object.fromEntries', new Map([['a', 1]])],
    ['Set', new Set([1])],
    ['stream', Readable.from([])],
    ['Map Iterator', new Map().values()],
    ['URLSearchParams', new URLSearchParams('a=1')],
    ['ArrayBuffer', new ArrayBuffer(1)],
  ])('a payload is a fault when it is a %s', async (line, payload) => {
    expect((await ask(answering(payload))).body.code).toBe(1103);
    expect(logged()).toContain(`The payload is a ${line}`);
  });

  test.each([
    [new Date(0), '1970-01-01T00:00:00.000Z'],
    [new (class Empty {})(), {}],
    [{ inner: new Map() }, { inner: {} }],
  ])('%j is sent', async (payload, sent) => {
    expect((await ask(answering(payload))).body).toEqual(sent);
  });
});

test("a Map is sent when the app's replacer knows it", async () => {
  const app = express().set('json replacer', (_key, value) => (value instanceof Map ? [...value] : value));
  apiWith({ '/x': respond(() => new Map([['a', 1]])) }, plain, app);
  expect((await send(app, '/json/x')).body).toEqual([['a', 1]]);
});

test.each([
  [undefined, 204],
  [200, 200],
  [202, 202],
])('with no payload, the chosen status %s gives %d', async (chosen, status) => {
  expect((await ask(respond((_req, res) => void (chosen && res.status(chosen))))).status).toBe(status);
});

test.each([
  ['application/vnd.shop.v2+json', 'application/json'],
  ['text/html, application/hal+json;q=0.5', 'application/json'],
  ['text/html, application/hal+json;q=0', 'text/plain'],
])('Accept: %s gets %s', async (accept, type) => {
  expect(
    (
      await ask(
        respond(() => 1),
        {},
        '',
        { headers: { accept } },
      )
    ).headers['content-type'],
  ).toContain(type);
});

test('handlers run under node-mocks-http', () => {
  const { req, res } = createMocks({ method: 'POST', url: '/x?n=2', body: { a: 1 } });
  const handler = respond(() => [res.locals.params, envelopeOf(req).payload]);
  coerceParams({ n: 'int' })(req, res, () => handler(req, res, jest.fn()));
  expect(res._getJSONData().payload).toEqual([{ n: 2 }, { a: 1 }]);

  const failing = createMocks().res;
  reply(failing, 1n);
  expect(failing._getJSONData().resultCode).toBe('FOSSIL-1103');
});

test.each([
  ['a File', () => new File(['secret'], 'a'), undefined],
  ['a stream', () => ({ pipe() {}, on() {} }), 'application/hal+json'],
])('%s that has a toJSON is sent as that', async (_what, make, type) => {
  const handler = respond(
    (_req, res) => (type && res.type(type), Object.assign(make(), { toJSON: () => ({ id: 1 }) })),
  );
  expect((await ask(handler)).body).toEqual({ id: 1 });
});

test('a stream that is returned after a response that other middleware holds back has an error handler', async () => {
  const stream = new PassThrough();
  const holdBack = (_req, res, next) => {
    const { end } = res;
    res.end = (...args) => setImmediate(() => end.apply(res, args));
    next();
  };
  expect((await ask([holdBack, respond((_req, res) => (res.json(1), stream))])).body).toBe(1);
  expect(() => stream.emit('error', new Error('late'))).not.toThrow();
});

test('the failure of a stream that the handler both pipes and returns is still an error response', async () => {
  const handler = respond((_req, res) => {
    const stream = new PassThrough();
    setImmediate(() => stream.destroy(errors.Gone()));
    stream.pipe(res);
    return stream;
  });
  expect((await ask(handler)).status).toBe(410);
});
