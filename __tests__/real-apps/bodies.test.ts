import { createHmac } from 'node:crypto';
import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import express from 'express';
import { coerceParams, envelopeOf, reply, sniffJson, writeErrors } from 'express-envelope';
import multer from 'multer';
import { apiWith, appWith, drain, gate, logged, send, serve } from '../support/http';

const showPayload = (req, res) => reply(res, envelopeOf(req).payload);
const behind = (earlier, options = {}) => apiWith({ '/x': showPayload }, options, express().use(earlier));

test('a broken body behind a global express.json() is an envelope', async () => {
  const { body, text, headers } = await send(behind(express.json()), '/json/x', { body: '{"a":' });
  expect([body.resultCode, headers['content-type']]).toEqual([
    'FOSSIL-1101',
    'application/json; charset=utf-8',
  ]);
  expect(text + logged()).not.toMatch(/node_modules|SyntaxError/);
});

describe('a body that was read already', () => {
  const platform = (leave) => (req, _res, next) => buffer(req).then((bytes) => next(void leave(req, bytes)));
  const json = { payload: { word: 'café' } };
  const anyType = { type: () => true };

  describe.each([
    ['express.json', express.json(anyType)],
    ['express.text', express.text(anyType)],
    ['express.raw', express.raw(anyType)],
    ['a platform that leaves an object', platform((req, bytes) => (req.body = JSON.parse(bytes)))],
    ['a platform that leaves a string', platform((req, bytes) => (req.body = String(bytes)))],
    ['a platform that leaves a Uint8Array', platform((req, bytes) => (req.body = new Uint8Array(bytes)))],
    ['a platform that leaves rawBody', platform((req, bytes) => (req.rawBody = bytes))],
    [
      'a platform with a getter',
      platform((req, bytes) => Object.defineProperty(req, 'body', { get: () => JSON.parse(bytes) })),
    ],
    ['a parser of another type', express.urlencoded({ extended: false })],
    ['a middleware that paused it', (req, _res, next) => next(void req.pause())],
  ])('by %s', (_name, earlier) => {
    test.each(['application/json', 'text/plain'])('is reused as %s', async (type) => {
      expect((await send(behind(earlier), '/json/x', { json, type })).body.payload).toEqual(json.payload);
    });

    test('is held to the same rules', async () => {
      const { body } = await send(behind(earlier), '/json/x', { body: '{"payload":{"__proto__":{}}}' });
      expect(body.resultCode).toBe('FOSSIL-1101');
    });
  });

  test.each([
    ['a parser', express.raw(anyType)],
    ['a platform', platform((req, bytes) => (req.body = bytes))],
  ])('compressed, by %s, is inflated once', async (_name, earlier) => {
    const sent = { body: gzipSync(JSON.stringify(json)), headers: { 'Content-Encoding': 'gzip' } };
    expect((await send(behind(earlier), '/json/x', sent)).body.payload).toEqual(json.payload);
  });

  test('and thrown away is a fault that names the fix', async () => {
    expect((await send(behind(platform(() => undefined)), '/json/x', { json })).body.resultCode).toBe(
      'FOSSIL-1103',
    );
    expect(logged()).toContain('mount sniffJson first');
  });

  test('by us does not trouble a later express.json()', async () => {
    const app = apiWith({ '/x': [express.json(), showPayload] });
    expect((await send(app, '/json/x', { json })).body.payload).toEqual(json.payload);
  });
});

describe('a signed body', () => {
  const sign = (bytes) => createHmac('sha256', 'key').update(bytes).digest('hex');
  const verify = (req, _res, bytes) => req.get('X-Signature') === sign(bytes);
  const hook = (...earlier) => appWith(...earlier, sniffJson({ verify }), showPayload, writeErrors());
  const signed = (body, as = body) => ({ body, headers: { 'X-Signature': sign(as) } });

  test.each(['{ "a": 1 }', '\ufeff{"a":\r\n1.0}\n'])('%j reaches verify byte for byte', async (body) => {
    expect((await send(hook(), '/', signed(body))).body.payload).toEqual({ a: 1 });
    expect((await send(hook(), '/', signed(body, '{"a":1}'))).body.resultCode).toBe('FOSSIL-1101');
  });

  test('is never accepted unverified', async () => {
    expect((await send(hook(express.json()), '/', signed('{"a":1}', ''))).body.resultCode).toBe(
      'FOSSIL-1103',
    );
    expect((await send(hook(), '/', signed('', 'x'))).body.resultCode).toBe('FOSSIL-1101');
  });

  test('of another type is left unread, unless types takes them all', async () => {
    const form = { body: 'a=1', type: 'application/x-www-form-urlencoded' };
    expect((await send(hook(), '/', form)).body).not.toHaveProperty('payload');
    const strict = appWith(sniffJson({ verify, types: ['*/*'] }), showPayload, writeErrors());
    expect((await send(strict, '/', form)).body.resultText).toMatch(/verification/);
  });
});

test("with required: false, an upload and a form reach the app's own parsers", async () => {
  const show = (req, res) => reply(res, [res.locals.params.n, req.file?.buffer.toString()]);
  const parsers = [multer().single('file'), express.urlencoded({ extended: false })];
  const url = await serve(
    apiWith({ '/x': [...parsers, coerceParams({ n: 'int' }), show] }, { required: false }),
  );
  const upload = new FormData();
  upload.set('n', '4');
  upload.set('file', new Blob(['{"a":'], { type: 'application/json' }));
  const post = async (body) =>
    (await (await fetch(`${url}/json/x`, { method: 'POST', body })).json()).payload;
  expect([await post(upload), await post(new URLSearchParams({ n: '5' }))]).toEqual([
    [4, '{"a":'],
    [5, null],
  ]);
});

describe.each([
  ['sniffJson', (_req, _res, next) => next()],
  ['express.json', express.json()],
  ['sniffJson, after it was dropped', (req, _res, next) => req.socket.once('close', () => next())],
])('an upload that is dropped while %s reads it', (_name, earlier) => {
  test.each([{ 'Content-Length': 1000 }, {}, { 'Content-Encoding': 'gzip' }])(
    'with %j runs nothing and logs nothing',
    async (headers) => {
      const [arrived, closed, handler] = [gate(), gate(), jest.fn()];
      const watch = (_req, res, next) => {
        res.on('close', closed.open);
        arrived.open(next());
      };
      const url = await serve(apiWith({ '/x': handler }, {}, express().use(watch, earlier)));
      const upload = request(`${url}/json/x`, {
        method: 'POST',
        headers: { 'Content-Type': 'application/json', ...headers },
      });
      upload
        .on('error', () => undefined)
        .write(headers['Content-Encoding'] ? gzipSync('{}').subarray(0, 12) : '{}');
      await arrived.opened;
      upload.destroy();
      await closed.opened;
      await drain();
      expect([handler.mock.calls, logged()]).toEqual([[], '']);
    },
  );
});

test.each(['simple', 'extended', false])(
  'with the query parser %s, the query reads the same',
  async (parser) => {
    const params = coerceParams({ zip: 'string', id: 'int', a: 'object', 'a[b]': 'int' });
    const app = apiWith(
      { '/x': [params, (_req, res) => reply(res, res.locals.params)] },
      {},
      express().set('query parser', parser),
    );
    expect((await send(app, '/json/x?zip=00501&a[b]=1')).body.payload).toEqual({ zip: '00501', 'a[b]': 1 });
    expect((await send(app, '/json/x?id=9007199254740993')).body.resultCode).toBe('FOSSIL-3001');
  },
);
