import express from 'express';
import { envelope, errors, reply, respond, unknownCommand } from 'express-envelope';
import { apiWith, appWith, send, showError, throwing } from '../../support/http';

const ok = (_req, res) => reply(res);
const on = (four, five) => (EXPRESS_MAJOR === 4 ? four : five);

async function commandOf(pattern, path, handler) {
  const api = envelope();
  const nested = express.Router().all(pattern, handler);
  const app = express().use('/:tenant/json', api.before, express.Router().use('/in', nested), api.after);
  return (await send(app, `/acme/json/in${path}`)).body.command;
}

describe.each([
  ['a reply', ok],
  ['an error', throwing(errors.Denied())],
])('on %s', (_name, handler) => {
  test.each([
    ['/wiki/list', '/wiki/list/?a=b/c', 'in/wiki/list'],
    ['/', '', 'in'],
    ['/:name', '/in', 'in'],
    ['/get/:name', '/get/get', 'in/get'],
    ['/get/:name', '/GET/a%2Fb', 'in/get'],
    ['/resultCodes', '/RESULTcodes', 'in/resultCodes'],
    ['/:id/Edit', '/EDIT/edit', 'in/EDIT/Edit'],
    ['/diff/:from/:to', '/diff/a/b', 'in/diff'],
    ['/:id/edit', '/edit/edit', 'in/edit/edit'],
    [['/get', '/get/:name'], '/get', 'in/get'],
    [['/get', '/get/:name'], '/get/Home', 'in/get'],
    [on('/get/:name?', '/get{/:name}'), '/get', 'in/get'],
    [on('/get/:name?', '/get{/:name}'), '/get/Home', 'in/get'],
    [on('/file/*', '/file/*path'), '/file/a/file/c', 'in/file'],
    [on('/file/:path(.*)', '/file/*path'), `/file${'/a'.repeat(100)}`, 'in/file'],
    [on('/page/:id(\\d+)', '/page/:id'), '/page/12', 'in/page'],
    [/^\/old\/+style$/, '/old//style', 'in/old/style'],
  ])('the route %s at %s is the command %s', async (pattern, path, command) => {
    expect(await commandOf(pattern, path, handler)).toBe(command);
  });
});

test('a nested route that is only an optional parameter keeps the path of its router', async () => {
  for (const handler of [ok, respond(throwing(errors.Denied()))]) {
    expect(await commandOf(on('/:name?', '{/:name}'), '', handler)).toBe('in');
    expect(await commandOf(on('/:name?', '{/:name}'), '/Home', handler)).toBe('in');
  }
});

describe('unknownCommand', () => {
  test.each([
    ['/json/nope', 'FOSSIL-1102'],
    ['/json/passes', 'FOSSIL-1102'],
    ['/json', 'FOSSIL-3002'],
    ['/json/?a=1', 'FOSSIL-3002'],
  ])('answers %s with %s and no command', async (path, resultCode) => {
    const app = apiWith({ '/passes': (_req, _res, next) => next() });
    expect((await send(app, path)).body).toMatchObject({ resultCode, command: '' });
  });

  test('works alone, and lets OPTIONS pass', async () => {
    const app = appWith(unknownCommand(), (_req, res) => res.send('passed'), showError);
    expect(await send(app, '/a')).toMatchObject({
      status: 404,
      body: { message: 'No such command: GET /a' },
    });
    expect((await send(app, '/a', { method: 'OPTIONS' })).text).toBe('passed');
  });
});

test("a nested router's path is spelt as it was mounted", async () => {
  const api = envelope();
  const app = express().use(
    '/json',
    api.before,
    express.Router().use('/Who', express.Router().get('/ami', ok)),
    api.after,
  );
  for (const path of ['/JSON/WHO/Ami', '/json/who/ami'])
    expect((await send(app, path)).body.command).toBe('Who/ami');
});
