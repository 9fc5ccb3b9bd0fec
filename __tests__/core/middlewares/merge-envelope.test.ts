import express from 'express';
import { authenticate, envelopeOf, mergeEnvelope, reply, sniffJson } from 'express-envelope';
import { apiWith, appWith, send, showError } from '../../support/http';

const show = (req, res) => reply(res, envelopeOf(req));
const api = (options) => apiWith({ '/x': show }, options);

describe.each([
  ['alone', () => appWith(mergeEnvelope(), show)],
  ['after express.json()', () => appWith(express.json(), mergeEnvelope(), show)],
  ['in the preset', api],
])('%s', (_name, makeApp) => {
  const json = { requestId: 1, command: 'a', authToken: 'b', indent: 0, jsonp: 'c', payload: { n: 1 } };

  test('gives the fields of the body', async () => {
    expect((await send(makeApp(), '/json/x', { json })).body.payload).toEqual({ ...json, mode: 'http' });
  });

  test('lets the query win field by field, except for the payload', async () => {
    const { body } = await send(makeApp(), '/json/x?requestId=a&requestId=b+c&indent=2&payload=x', { json });
    expect(body.payload).toEqual({ ...json, requestId: 'b c', indent: 2, mode: 'http' });
  });

  test.each([
    ['authToken', 'from-query', 'from-body'],
    ['authToken', '', 'from-body'],
    ['command', 'from/query', 'from/body'],
    ['jsonp', 'fromQuery', 'fromBody'],
    ['indent', 0, 4],
  ])("prefers the query's %s of %j to the body's", async (name, inQuery, inBody) => {
    const { body } = await send(makeApp(), `/json/x?${name}=${inQuery}`, { json: { [name]: inBody } });
    expect(body.payload[name]).toBe(inQuery);
  });

  test('gives a GET no envelope', async () => {
    expect((await send(makeApp(), '/json/x', { json, method: 'GET' })).body.payload).toEqual({
      mode: 'http',
    });
  });
});

test("logs in with the query's authToken, when the body has another", async () => {
  const showUser = (_req, res) => reply(res, res.locals.user);
  const app = apiWith({ '/x': [authenticate({ verify: (token) => `owner of ${token}` }), showUser] });
  const { body } = await send(app, '/json/x?authToken=first', { json: { authToken: 'second' } });
  expect(body.payload).toBe('owner of first');
});

test('is not needed for the query, and without it the whole body is the payload', async () => {
  const { body } = await send(appWith(sniffJson(), show), '/?requestId=q', { json: { requestId: 'data' } });
  expect(body.payload).toEqual({ requestId: 'q', payload: { requestId: 'data' }, mode: 'http' });
});

test.each([
  [
    { body: 'a=1', type: 'application/x-www-form-urlencoded' },
    /sent as application\/x-www-form-urlencoded; use application\/json or text\/plain/,
  ],
  [{ body: '{}', type: null }, /without a Content-Type/],
  [{ method: 'POST' }, /body is empty/],
  [{ method: 'PUT', body: '' }, /A PUT needs/],
  [{ method: 'PATCH', body: '', type: 'text/plain' }, /A PATCH needs/],
  [{ body: 'hello', type: 'text/plain' }, /not valid JSON.*position 0/],
  [{ json: [1] }, /not an array/],
  [{ json: null }, /not null/],
  [{ json: 'x', method: 'DELETE' }, /not a string/],
  [{ json: { authToken: {} } }, /authToken must be a string/],
  [{ json: { jsonp: true } }, /jsonp must be a string/],
  [{ json: { indent: [] } }, /indent must be a number/],
])('refuses %j with the cause, and still echoes the query', async (request, cause) => {
  const { body } = await send(api(), '/json/x?requestId=q', request);
  expect(body).toMatchObject({
    resultCode: 'FOSSIL-1101',
    resultText: expect.stringMatching(cause),
    requestId: 'q',
  });
});

test('does not take a form that the app has parsed for an envelope', async () => {
  const app = appWith(express.urlencoded({ extended: true }), mergeEnvelope(), show, showError);
  const { body } = await send(app, '/', { body: 'payload[a]=1', type: 'application/x-www-form-urlencoded' });
  expect(body.code).toBe(1101);
});

test('needs no envelope for a DELETE, nor for anything with required: false', async () => {
  expect((await send(api(), '/json/x', { method: 'DELETE' })).body.payload).toEqual({ mode: 'http' });
  expect((await send(api({ required: false }), '/json/x', { method: 'POST' })).body.payload).toEqual({
    mode: 'http',
  });
});

test('warns of a broken text/plain object that required: false lets through', async () => {
  const { body } = await send(api({ required: false }), '/json/x', { body: '{"a":', type: 'text/plain' });
  expect(body.warnings).toEqual([{ code: 904, text: expect.stringContaining('position 5') }]);
});

test('warns of unknown keys and of a guessed indent', async () => {
  const { body } = await send(api(), '/json/x?indent=wide', {
    json: { limit: 1, verbose: true, command: null },
  });
  expect(body.warnings).toEqual([
    { code: 901, text: 'indent is not an integer; it was read as 0' },
    { code: 902, text: 'Unknown envelope keys were ignored: limit, verbose. Parameters go in "payload"' },
  ]);
});

describe('requestId', () => {
  test.each([
    'null',
    '0',
    '-0',
    '""',
    'false',
    '9007199254740993',
    '1.10',
    '1e999',
    '{"b":[18446744073709551615,"a b","$&"],"1":0}',
  ])('%s is echoed exactly, on success and on error', async (id) => {
    for (const path of ['/json/x', '/json/nope']) {
      const { text } = await send(api(), path, {
        body: `{ "payload": {"requestId": 5}, "requestId": ${id} }`,
      });
      expect(text).toContain(`"requestId":${id},"procTimeMs"`);
    }
  });

  test('is the last of repeated or escaped keys', async () => {
    const { text } = await send(api(), '/json/nope', { body: '{"requestId":1.0,"request\\u0049d":[ 2.0 ]}' });
    expect(text).toContain('"requestId":[2.0]');
  });

  test('may be 4 KiB and no more, and is not echoed when it is', async () => {
    expect(
      (await send(api(), '/json/x', { json: { requestId: 'é'.repeat(2048) } })).body.resultCode,
    ).toBeUndefined();
    for (const { body } of [
      await send(api(), '/json/x', { json: { requestId: 'é'.repeat(2049) } }),
      await send(api(), '/json/x', { json: { requestId: Array(2048).fill(1) } }),
      await send(api(), `/json/x?requestId=${'x'.repeat(4097)}`),
    ]) {
      expect(body.resultText).toMatch(/requestId is too long/);
      expect(body).not.toHaveProperty('requestId');
    }
  });

  test('cannot be blown up by indent', async () => {
    const id = `${'['.repeat(100)}${Array(1500).fill(1)}${']'.repeat(100)}`;
    expect(
      (await send(api(), '/json/nope?indent=16', { body: `{"requestId":${id}}` })).text.length,
    ).toBeLessThan(4000);
  });

  test('is refused when its escapes are not UTF-8', async () => {
    expect((await send(api(), '/json/x?requestId=caf%E9')).body.resultText).toMatch(
      /requestId .* not valid UTF-8/,
    );
  });

  test('comes with a warning when an earlier parser may have rounded it', async () => {
    const app = apiWith({ '/x': show }, {}, appWith(express.json()));
    const { body } = await send(app, '/json/x', { body: '{"requestId":9007199254740993}' });
    expect(body.warnings).toEqual([{ code: 905, text: expect.stringContaining('rounded') }]);
  });
});
