import express from 'express';
import { dumbDownErrors, reply, writeEnvelope, writeErrors } from 'express-envelope';
import { apiWith, appWith, send } from '../../support/http';

const wrap = () => writeEnvelope({ wrapJson: true });
const json = (_req, res) => res.json({ a: 1 });
const pass = (_req, _res, next) => next();
const isWrapped = async (app, path) => 'fossil' in (await send(app, path)).body;

test.each([
  ['res.json', json],
  ['res.send of an object', (_req, res) => res.send({ a: 1 })],
  ['reply', (_req, res) => reply(res, { a: 1 })],
])('envelopes %s once, also when mounted twice', async (_name, handler) => {
  expect((await send(appWith(wrap(), wrap(), handler), '/')).body.payload).toEqual({ a: 1 });
});

test('is off by default, and never touches text', async () => {
  expect(await isWrapped(apiWith({ '/x': json }), '/json/x')).toBe(false);
  expect(
    (
      await send(
        appWith(wrap(), (_req, res) => res.send('raw')),
        '/',
      )
    ).text,
  ).toBe('raw');
});

test.each([
  [300, true],
  [399, true],
  [400, false],
  [599, false],
])('with status %i, the body is the payload of a success: %s', async (status, isSuccess) => {
  const handler = (_req, res) => res.status(status).json({ a: 1 });
  const { body } = await send(appWith(wrap(), handler), '/');
  expect(['payload' in body, 'resultCode' in body]).toEqual([isSuccess, !isSuccess]);
});

test('makes an error of a status from 400, under the paranoia of the preset', async () => {
  const routes = { '/x': (_req, res) => res.status(404).json({ error: 'No page', id: 1 }) };
  const { status, body } = await send(apiWith(routes, { wrapJson: true }), '/json/x');
  expect([status, body.payload]).toEqual([200, undefined]);
  expect(body).toMatchObject({
    resultCode: 'FOSSIL-3006',
    resultText: 'No page',
    details: { error: 'No page', id: 1 },
  });
  expect((await send(apiWith(routes, { wrapJson: true, paranoia: 1 }), '/json/x')).text).not.toContain(
    'No page',
  );
});

test.each([
  ['a path with a router', (app, inner) => app.use('/in', wrap(), inner)],
  ['a router at a path', (app, inner) => app.use('/in', express.Router().use(wrap(), inner))],
  ['a router at the root', (app, inner) => app.use(express.Router().use(wrap()).use('/in', inner))],
  ['a sub-app', (app, inner) => app.use(express().use(wrap()).use('/in', inner))],
])('ends when the request leaves %s', async (_name, mount) => {
  const app = express();
  mount(app, express.Router().use(express.Router().use(pass)).use(express.Router().get('/x', json)));
  app.use(express.Router().get('/in/sibling', json)).get('/in/later', json).use(json);
  const paths = ['/in/x', '/in/sibling', '/in/later', '/in/missing'];
  expect(await Promise.all(paths.map((path) => isWrapped(app, path)))).toEqual([true, false, false, false]);
});

test('ends with the route that it is mounted on', async () => {
  const app = express().get('/x', wrap(), json).get('/y', wrap(), pass).use(json);
  expect([await isWrapped(app, '/x'), await isWrapped(app, '/y')]).toEqual([true, false]);
});

test("covers the app's own routes under a path that has no router", async () => {
  const app = express().use('/in', wrap()).get('/in/x', json).use(json);
  expect([await isWrapped(app, '/in/x'), await isWrapped(app, '/in/missing')]).toEqual([true, false]);
});

describe('beside dumbDownErrors', () => {
  const hide = () => dumbDownErrors({ paranoia: 3 });
  const refuse = (_req, res) => res.status(404).json({ message: 'No row 7 in payroll' });
  const routes = () => express.Router().get('/x', refuse);

  test.each([
    [true, (app) => app.use(wrap(), routes(), hide(), writeErrors())],
    [true, (app) => app.use(wrap(), routes().use(hide()))],
    [true, (app) => app.use(wrap(), refuse, hide(), writeErrors())],
    [true, (app) => app.get('/x', wrap(), refuse, hide(), writeErrors())],
    [true, (app) => app.use(express().use(wrap(), routes(), hide()))],
    [false, (app) => app.use(wrap(), routes()).use('/other', hide())],
    [false, (app) => app.use(wrap(), routes(), express.Router().get('/y', refuse).use(hide()))],
    [false, (app) => app.use(wrap(), routes().use(writeErrors())).get('/y', refuse).use(hide())],
  ])(
    'an error from res.json is hidden just where a thrown one would be: %s (%#)',
    async (isHidden, mount) => {
      const { text } = await send(mount(express()), '/x');
      expect([text.includes('payroll'), JSON.parse(text).resultCode]).toEqual(
        isHidden ? [false, 'FOSSIL-3000'] : [true, 'FOSSIL-3006'],
      );
    },
  );
});
