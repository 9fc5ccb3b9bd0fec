import express from 'express';
import { dispatchCommand, envelope, errors, mergeEnvelope, reply, writeErrors } from 'express-envelope';
import { apiWith, send, sendRaw, throwing } from '../../support/http';

const show = (req, res) =>
  reply(res, { name: req.params.name, limit: req.query.limit, original: req.originalUrl });
const pages = () => express.Router().use('/wiki', express.Router().all('/get/:name', show));
const preset = () => envelope({ dispatch: true });

const mountings = {
  'the preset': (api = preset()) => express().use('/json', api.before, pages(), api.after),
  'separate use calls': (api = preset()) =>
    express().use('/json', api.before).use('/json', pages()).use('/json', api.after),
  'a router that holds it': (api = preset()) =>
    express().use('/json', express.Router().use(api.before, pages(), api.after)),
  'a sub-app': (api = preset()) => express().use('/json', express().use(api.before, pages(), api.after)),
  "the app's own routes": () =>
    express().use('/json', mergeEnvelope(), dispatchCommand()).all('/json/wiki/get/:name', show),
  'a parameter as the mount': (api = preset()) => express().use('/:site', api.before, pages(), api.after),
};

describe.each(Object.entries(mountings))('with %s', (_name, mount) => {
  test.each(['/json', '/json/'])('%s runs the command in the query or the envelope', async (root) => {
    const url = `${root}?command=wiki/get/Home&limit=3`;
    expect((await send(mount(), url)).body).toMatchObject({
      command: 'wiki/get',
      payload: { name: 'Home', limit: '3', original: url },
    });
    expect((await send(mount(), root, { json: { command: 'wiki/get/Home' } })).body.payload.name).toBe(
      'Home',
    );
  });

  test.each(['/json', '/json/'])('a URL in absolute form works at %s', async (root) => {
    const line = `GET http://localhost${root}?command=wiki/get/Home HTTP/1.1`;
    expect(await sendRaw(mount(), line, 'Host: localhost')).toContain('"name":"Home"');
  });
});

test('works alone, at the root of an app', async () => {
  const app = express().use(dispatchCommand(), pages(), writeErrors());
  expect((await send(app, '/?command=wiki/get/Home')).body.payload.name).toBe('Home');
});

test.each([
  ['/wiki//get/Home/', 'Home'],
  ['wiki/get/Café au lait', 'Café au lait'],
  ['wiki/get/a%20b', 'a b'],
  ['wiki/get/a%2Fb', 'a/b'],
  ['wiki/get/100%', '100%'],
  ['wiki/get/...', '...'],
])('%s names the page %s', async (command, name) => {
  expect((await send(mountings['the preset'](), '/json', { json: { command } })).body.payload.name).toBe(
    name,
  );
});

test.each([
  '../health',
  'a/../../health',
  './a',
  'a/..',
  '%2e%2e/health',
  '.%2E/health',
  '..%2fhealth',
  '%252e%252e/health',
  '%25%32%65./health',
  'a?authToken=x',
  'a%3Fb',
  'a#b',
  'a%23b',
  '..\\health',
  'a%5Cb',
  'a\r\nb',
  'a%00',
  '\ud800',
  'a'.repeat(2049),
])('refuses command %#, which might leave the mount', async (command) => {
  const health = jest.fn();
  const app = apiWith({}, { dispatch: true }).use(health);
  expect((await send(app, '/json', { json: { command } })).body.resultCode).toBe('FOSSIL-1101');
  expect(health).not.toHaveBeenCalled();
});

test.each(['health', '//health', 'http://localhost/health', '-admin/x', '.json'])(
  '%s stays below the mount when no route has it',
  async (command) => {
    const app = apiWith({}, { dispatch: true, unknownCommand: false }).use((req, res) => res.json(req.path));
    expect((await send(app, '/json', { json: { command } })).body).toMatch(/^\/json\/[^/]/);
  },
);

test.each(['admin/x', '/admin//x', 'ADMIN/x', '%61dmin/x', 'admin%2Fx', 'admin/x/', 'admin;/x'])(
  '%s cannot skip a guard inside the mount',
  async (command) => {
    const api = preset();
    const secret = jest.fn();
    const router = express.Router().use('/admin', throwing(errors.Denied())).all('/admin/x', secret);
    const { body } = await send(express().use('/json', api.before, router, api.after), '/json', {
      json: { command },
    });
    expect(body.resultCode).toBe(/[%;]/.test(command) ? 'FOSSIL-1102' : 'FOSSIL-2002');
    expect(secret).not.toHaveBeenCalled();
  },
);

test.each([
  ['is off by default', {}, '/json?command=a', { resultCode: 'FOSSIL-3002' }],
  ['applies at the root only', { dispatch: true }, '/json/b?command=a', { command: 'b' }],
  [
    'leaves an empty command at the root',
    { dispatch: true },
    '/json?command=/',
    { resultCode: 'FOSSIL-3002' },
  ],
])('dispatch %s', async (_title, options, url, expected) => {
  expect((await send(apiWith({ '/a': show, '/b': show }, options), url)).body).toMatchObject(expected);
});

test('a nested API does not dispatch the same command again', async () => {
  const inner = express.Router().use(dispatchCommand()).all('/', show);
  const app = express().use('/json', dispatchCommand(), express.Router().use('/v2', inner));
  expect((await send(app, '/json?command=v2')).body.command).toBe('v2');
});

test("the app's own rewrite of the URL still applies", async () => {
  const rewrite = (req, _res, next) => {
    req.url = req.url.replace('/old', '/very-old');
    next();
  };
  const app = express().use(dispatchCommand(), rewrite).all('/very-old', show);
  expect((await send(app, '/?command=old')).body.command).toBe('very-old');
});
