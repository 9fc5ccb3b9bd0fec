import express from 'express';
import { errors, fossilFormat, reply, respond, warn, writeEnvelope, writeErrors } from 'express-envelope';
import { apiWith, appWith, logged, send, throwing } from '../../support/http';

const replying = (payload, options) => (_req, res) => reply(res, payload, options);

test('sends an envelope with nothing mounted', async () => {
  jest.spyOn(Date, 'now').mockReturnValue(1_700_000_000_900);
  const app = express().get('/wiki/list', replying([1], { resultText: 'fine', payloadVersion: 2 }));
  const { status, headers, body, text } = await send(app, '/wiki/list?requestId=q');
  expect(body).toEqual({
    fossil: '1',
    timestamp: 1_700_000_000,
    resultText: 'fine',
    command: 'wiki/list',
    requestId: 'q',
    procTimeMs: expect.any(Number),
    payloadVersion: 2,
    payload: [1],
  });
  expect([status, text.at(-1), headers.etag]).toEqual([200, '}', undefined]);
  expect(headers).toMatchObject({
    'content-type': 'application/json; charset=utf-8',
    'x-content-type-options': 'nosniff',
    vary: 'Accept',
  });
});

test.each([0, '', false, null, undefined, '€ 😀'])('keeps the payload %j as it is', async (payload) => {
  const { body } = await send(appWith(replying(payload)), '/');
  expect([body.payload, 'payload' in body]).toEqual([payload, payload !== undefined]);
});

test("keeps the handler's status, Vary and validators", async () => {
  expect(
    (
      await send(
        appWith((_req, res) => reply(res.status(201), 1)),
        '/',
      )
    ).status,
  ).toBe(201);
  const app = appWith((_req, res) => reply(res.set({ ETag: '"v1"', Vary: 'Origin' }), 1));
  expect((await send(app, '/')).headers).toMatchObject({ etag: '"v1"', vary: 'Origin, Accept' });
  expect((await send(app, '/', { headers: { 'if-none-match': '"v1"' } })).status).toBe(304);
});

test.each([
  ['-1', ''],
  ['0', ''],
  ['1', '\t'],
  ['2', '  '],
  ['11', ' '.repeat(11)],
  ['257', ' '.repeat(16)],
  ['9'.repeat(400), ' '.repeat(16)],
])('indent %# is applied at every level, and never inside a string', async (indent, step) => {
  const { text } = await send(appWith(replying(['\t'])), `/?indent=${indent}`);
  expect(text).toContain(
    step ? `\n${step}"payload": [\n${step}${step}"\\t"\n${step}]\n}` : '"payload":["\\t"]}',
  );
});

test('maxIndent bounds the indent', async () => {
  expect((await send(appWith(writeEnvelope({ maxIndent: 3 }), replying()), '/?indent=9')).text).toMatch(
    /^{\n {3}"/,
  );
  expect((await send(appWith(writeEnvelope({ maxIndent: 0 }), replying()), '/?indent=1')).text).toMatch(
    /^{"/,
  );
});

test.each([
  ['*/*', 'application/json'],
  ['application/*', 'application/json'],
  ['application/json; charset=UTF-8', 'application/json'],
  ['text/html, */*;q=0.1', 'application/json'],
  ['text/html', 'text/plain'],
  ['application/json;q=0, */*', 'text/plain'],
  ['nonsense', 'text/plain'],
])('Accept: %s gets %s', async (accept, type) => {
  const { headers } = await send(appWith(replying()), '/', { headers: { accept } });
  expect(headers['content-type']).toBe(`${type}; charset=utf-8`);
});

test("applies the app's json escape, and its json replacer to the app's data only", async () => {
  const replacer = (key, value) =>
    key === 'timestamp' || value === null ? undefined : typeof value === 'bigint' ? `${value}` : value;
  const app = express().set('json replacer', replacer).set('json escape', true);
  apiWith(
    { '/x': replying({ id: 1n, timestamp: 1, tag: '<&>' }), '/y': throwing(errors.Denied({ details: 2n })) },
    {},
    app,
  );
  const { body, text } = await send(app, '/json/x', { json: { requestId: null } });
  expect(body).toMatchObject({ requestId: null, timestamp: expect.any(Number) });
  expect(text).toContain('"payload":{"id":"1","tag":"\\u003c\\u0026\\u003e"}');
  expect((await send(app, '/json/y')).body.details).toBe('2');
});

test("fossilFormat takes an app's own brand", async () => {
  const format = fossilFormat({ marker: 'acme', prefix: 'ACME-', version: '2.1', apiVersion: 3 });
  const { body } = await send(apiWith({}, { format }), '/json/x');
  expect(body).toMatchObject({ acme: '2.1', resultCode: 'ACME-1102', apiVersion: 3 });
  expect(body).not.toHaveProperty('fossil');
});

test('g is sent only when the request asks and the debug hook agrees', async () => {
  const app = apiWith({ '/x': replying() }, { debug: (req) => req.headers['x-staff'] && { pid: 1 } });
  const headers = { 'x-staff': '1' };
  const answers = await Promise.all([
    send(app, '/json/x?debugFossilG=1', { headers }),
    send(app, '/json/nope', { headers, json: { debugFossilG: true } }),
    send(app, '/json/x', { headers, json: { payload: { debugFossilG: true } } }),
    send(app, '/json/x?debugFossilG=0', { headers, json: { debugFossilG: true } }),
    send(app, '/json/x', { headers }),
    send(app, '/json/x?debugFossilG=1'),
    send(apiWith({ '/x': replying() }), '/json/x?debugFossilG=1'),
  ]);
  expect(answers.map(({ body }) => body.g?.pid)).toEqual([
    1,
    1,
    1,
    undefined,
    undefined,
    undefined,
    undefined,
  ]);
});

test('warnings are bounded in count and length, and say so', async () => {
  const handler = (_req, res) => {
    for (let code = 1; code < 100; code += 1) warn(res, code, 'x'.repeat(999));
    reply(res);
  };
  const { warnings } = (await send(appWith(handler), '/')).body;
  expect(warnings).toHaveLength(20);
  expect([warnings[0], warnings[19].code]).toEqual([{ code: 1, text: `${'x'.repeat(199)}…` }, 906]);
});

describe('respond', () => {
  const answerOf = (handler) => send(apiWith({ '/x': respond(handler) }), '/json/x');

  test('replies with what the handler returns or resolves to', async () => {
    expect((await answerOf(() => 0)).body.payload).toBe(0);
    expect((await answerOf(async (req) => req.method)).body.payload).toBe('GET');
  });

  test.each([null, undefined, 0, '', false, 'route', 'router'])(
    'forwards a throw or rejection of %j',
    async (thrown) => {
      expect((await answerOf(throwing(thrown))).body.resultCode).toBe('FOSSIL-1103');
      expect((await answerOf(() => Promise.reject(thrown))).body.resultCode).toBe('FOSSIL-1103');
    },
  );

  test('leaves an answer that the handler sent', async () => {
    expect((await answerOf((_req, res) => res.redirect('/there'))).status).toBe(302);
    expect(logged()).toBe('');
  });
});

describe('a payload that JSON cannot hold', () => {
  const cycle = { list: [{}] };
  cycle.list[0].parent = cycle;
  const hostile = Object.defineProperty({}, 'total', {
    enumerable: true,
    get: throwing(new Error('no rows')),
  });

  describe.each([
    ['with nothing mounted', (handler) => appWith(handler)],
    ['in the preset', (handler) => apiWith({ '/x': handler })],
  ])('%s', (_name, makeApp) => {
    test.each([
      ['payload.user.id is a BigInt', { user: { name: 'a', id: 1n } }],
      ['payload.list[0].parent closes a cycle', cycle],
      ['payload.total threw when it was read', hostile],
      ['The payload is a promise; await it first', Promise.resolve(1)],
      ['The payload is a function', () => 1],
    ])('is 1103, and the log says "%s"', async (line, payload) => {
      // From a timer, where a throw would end the process.
      const { body, text } = await send(
        makeApp((_req, res) => void setImmediate(reply, res, payload)),
        '/json/x',
      );
      expect(body.resultCode).toBe('FOSSIL-1103');
      expect(text).not.toContain('payload');
      expect(logged()).toContain(line);
    });
  });

  test('reaches the onError of a writeErrors that is mounted singly', async () => {
    const onError = jest.fn();
    const { status } = await send(appWith(replying(1n), writeErrors({ onError, httpStatus: 'real' })), '/');
    expect([status, onError.mock.calls.length]).toEqual([500, 1]);
  });

  test("leaves the app's other errors to Express", async () => {
    const app = express()
      .get('/big', replying(1n))
      .get('/other', throwing(new Error('own')));
    await send(app, '/big');
    expect((await send(app, '/other')).headers['content-type']).toMatch(/html/);
  });
});
