import express from 'express';
import { envelope, respond, restApi } from 'express-envelope';
import { plain, send } from '../../support/http';

/** The same payload through `restApi` at /api, and through `res.json` at /own. */
function appFor(payload, app = express(), api = restApi()) {
  app.all('/own', (_req, res) => res.json(payload));
  return app.all(
    '/api',
    api.before,
    respond(() => payload),
    api.after,
  );
}

const ofBoth = (app, options) =>
  Promise.all(
    ['/api', '/own'].map(async (path) => {
      const { status, text, headers } = await send(app, path, options);
      return { status, text, etag: headers.etag, length: headers['content-length'] };
    }),
  );

describe.each([
  ['weak', 'weak'],
  ['true', true],
  ['strong', 'strong'],
  ['false', false],
  ['a function', (body) => `"own-${body.length}"`],
])('with the etag setting %s', (_name, setting) => {
  test.each([
    ['GET', { name: 'Ada' }],
    ['GET', 'Zoë \u{1f600} \ud800'],
    ['GET', 'x'.repeat(5000)],
    ['HEAD', { name: 'Ada' }],
    ['PATCH', { name: 'Ada' }],
  ])('a %s is answered as res.json answers it (%#)', async (method, payload) => {
    const [ours, theirs] = await ofBoth(appFor(payload, express().set('etag', setting)), { method });
    expect(ours).toEqual(theirs);
    expect(ours.etag === undefined).toBe(setting === false);
  });
});

test('the ETag gets 304 when it matches, and the body when it does not', async () => {
  const app = appFor([1, 2]);
  const { etag } = (await send(app, '/api')).headers;
  expect(await send(app, '/api', { headers: { 'If-None-Match': etag } })).toMatchObject({
    status: 304,
    text: '',
  });
  expect(await send(app, '/api', { headers: { 'If-None-Match': '"old"' } })).toMatchObject({
    status: 200,
    body: [1, 2],
    headers: { etag },
  });
});

test("the handler's own ETag and Last-Modified hold", async () => {
  const date = new Date(0).toUTCString();
  const app = express().use((_req, res, next) => next(void res.set({ ETag: '"v1"', 'Last-Modified': date })));
  appFor(1, app);
  expect((await send(app, '/api')).headers.etag).toBe('"v1"');
  expect((await send(app, '/api', { headers: { 'If-Modified-Since': date } })).status).toBe(304);
});

test.each([
  ['restApi', false, () => appFor(1)],
  ['restApi with strong ETags', true, () => appFor(1, express().set('etag', 'strong'))],
  ['envelope with a bare format', true, () => appFor(1, express(), envelope(plain))],
])('under %s, that a POST has an ETag is %s', async (_name, expected, makeApp) => {
  expect('etag' in (await send(makeApp(), '/api', { json: {} })).headers).toBe(expected);
});

test.each(['response', 'app'])('a send that the app put on the %s sees the answer', async (holder) => {
  const seen = [];
  const app = express();
  function logged(body) {
    seen.push(body);
    return express.response.send.call(this, body);
  }
  if (holder === 'app') app.response.send = logged;
  else app.use((_req, res, next) => next(void (res.send = logged)));
  await send(appFor({ a: 1 }, app), '/api');
  expect(seen).toEqual(['{"a":1}']);
});
