import express from 'express';
import { envelope, envelopeOf, errors, fossilFormat, reply, writeEnvelope } from 'express-envelope';
import { apiWith, send, throwing } from '../support/http';

const showPayload = (req, res) => reply(res, envelopeOf(req).payload);

test('leaves the rest of the app alone', async () => {
  const app = apiWith({}).post('/other', (req, res) => res.json({ unread: req.readable }));
  app.get('/broken', throwing(new Error('own')));
  expect((await send(app, '/other?jsonp=cb&indent=2', { json: {} })).text).toBe('{"unread":true}');
  expect((await send(app, '/broken')).headers['content-type']).toMatch(/html/);
});

test('adds no named local, and leaves req.query as Express made it', async () => {
  const app = apiWith({ '/x': (req, res) => reply(res, [Object.keys(res.locals), req.query]) });
  expect((await send(app, '/json/x?indent=0', { json: { requestId: 1 } })).body.payload).toEqual([
    [],
    { indent: '0' },
  ]);
});

test('two APIs on one path keep their own options', async () => {
  const app = apiWith({ '/a': showPayload }, { jsonp: true, paranoia: 3, unknownCommand: false });
  apiWith({}, { format: fossilFormat({ prefix: 'B-' }) }, app);
  expect((await send(app, '/json/a?jsonp=cb')).text).toMatch(/^cb\(/);
  expect((await send(app, '/json/b?jsonp=cb')).body.resultCode).toBe('B-1102');
});

test('an API keeps its options after a nested one has passed the request on', async () => {
  const outer = envelope({ format: fossilFormat({ prefix: 'OUTER-' }) });
  const inner = envelope({ jsonp: true, unknownCommand: false });
  const router = express
    .Router()
    .use('/in', inner.before, inner.after)
    .get('/in/x', (_req, res) => reply(res));
  const app = express().use('/json', outer.before, router, outer.after);
  expect((await send(app, '/json/in/y')).body.resultCode).toBe('OUTER-1102');
  expect((await send(app, '/json/in/x?jsonp=cb')).body).toMatchObject({ command: 'in/x' });
});

test("a route's own writeEnvelope applies to its errors too", async () => {
  const app = apiWith({ '/x': [writeEnvelope({ httpStatus: 'real' }), throwing(errors.Denied())] });
  expect(await send(app, '/json/x')).toMatchObject({ status: 403, body: { command: 'x' } });
});

test('requestEnvelope: false makes the whole body the payload', async () => {
  const app = apiWith({ '/x': showPayload }, { requestEnvelope: false });
  expect((await send(app, '/json/x', { json: [1] })).body.payload).toEqual([1]);
});

test('hands its options to sniffJson', async () => {
  expect(
    (await send(apiWith({}, { limit: '0.01kb' }), '/json/x', { json: { payload: 1 } })).body.resultText,
  ).toMatch(/limit is 10 bytes/);
});

test('keeps nothing of its own in res.locals', async () => {
  const keys = (_req, res) => res.json(Reflect.ownKeys(res.locals).map(String));
  expect((await send(apiWith({ '/x': keys }), '/json/x')).body).toEqual([]);
});

test.each([
  ['?jsonp=a-b', {}],
  ['?indent=%FF', {}],
  ['?authToken=%FF', {}],
  ['', { jsonp: 1 }],
])('a POSTed requestId is repeated when %j or %j is refused', async (query, fields) => {
  const { body } = await send(apiWith({ '/x': showPayload }, { jsonp: true }), `/json/x${query}`, {
    json: { requestId: 5, ...fields },
  });
  expect([body.resultCode, body.requestId]).toEqual(['FOSSIL-1101', 5]);
});

test.each([
  ['/json/x', undefined],
  ['/json/x?command=%FF', undefined],
  ['/json', 'FOSSIL-1101'],
])('a command of the wrong type counts only at the root: %s', async (path, resultCode) => {
  const app = apiWith({ '/x': showPayload }, { dispatch: true });
  expect((await send(app, path, { json: { command: 7 } })).body.resultCode).toBe(resultCode);
});
