import { brotliCompressSync, deflateSync, gzipSync } from 'node:zlib';
import express from 'express';
import { sniffJson } from 'express-envelope';
import { appWith, send, showError } from '../../support/http';

const echo = (req, res) => res.json({ body: req.body, unread: req.readable });
const alone = (options) => appWith(sniffJson(options), echo, showError);

test.each([
  'application/json',
  'application/vnd.api+json',
  'image/x+json',
  'application/javascript',
  'text/javascript',
  'text/plain',
  'Text/Plain; Charset="UTF8"',
  'application/json;',
])('parses a body sent as %s', async (type) => {
  expect((await send(alone(), '/', { json: { a: 'é' }, type })).body.body).toEqual({ a: 'é' });
});

test.each([[[{ e: 1 }]], [false], [null], [0], ['text']])('takes %j as text/plain', async (json) => {
  expect((await send(alone(), '/', { json, type: 'text/plain' })).body.body).toEqual(json);
});

test.each(['[INFO] started', '{"a":', '', '['.repeat(500)])(
  'keeps the text %#, not JSON, as a string',
  async (body) => {
    expect((await send(alone(), '/', { body, type: 'text/plain' })).body.body).toBe(body);
  },
);

test.each(['application/xml', 'application/x-www-form-urlencoded', 'application/json-seq', null])(
  'leaves %s unread',
  async (type) => {
    expect((await send(alone(), '/', { body: '{}', type })).body).toEqual({ unread: true });
  },
);

test('reads only the given types', async () => {
  const app = alone({ types: ['application/csp-report'] });
  expect((await send(app, '/', { json: [1], type: 'application/csp-report' })).body.body).toEqual([1]);
  expect((await send(app, '/', { json: [1] })).body).toEqual({ unread: true });
});

test('ignores the body of a GET, and takes an empty body for none', async () => {
  expect((await send(alone(), '/', { body: '{bad', method: 'GET' })).body).toEqual({ unread: true });
  expect((await send(alone(), '/', { body: '' })).body).toEqual({ unread: false });
});

test.each([
  ['{"a":', 'unexpected end at position 5 (line 1, column 6)'],
  ['{\r\n"password": hunter2}', 'unexpected character at position 15 (line 2, column 13)'],
  [
    '{“a”:1}',
    'unexpected character U+201C at position 1 (line 1, column 2); JSON needs straight double quotes',
  ],
  ['[1,]', 'unexpected character at position 3 (line 1, column 4); JSON has no trailing commas'],
  [' ', 'unexpected end at position 1 (line 1, column 2)'],
])('says where %j breaks, without quoting it', async (body, where) => {
  const answer = await send(alone(), '/', { body });
  expect(answer.status).toBe(400);
  expect(answer.body).toMatchObject({ code: 1101, message: `The body is not valid JSON: ${where}` });
});

describe.each([
  ['gzip', gzipSync],
  ['deflate', deflateSync],
  ['br', brotliCompressSync],
])('%s', (encoding, compress) => {
  const headers = { 'content-encoding': encoding };

  test('is inflated, and limited by its inflated size', async () => {
    const app = alone({ limit: 9 });
    expect((await send(app, '/', { body: compress('"1234567"'), headers })).body.body).toBe('1234567');
    expect((await send(app, '/', { body: compress('"12345678"'), headers })).status).toBe(413);
  });

  test('is named when it is broken', async () => {
    const { body } = await send(alone(), '/', { body: 'not compressed at all', headers });
    expect(body).toMatchObject({ code: 1101, message: `The body is not valid ${encoding} data` });
  });
});

test('refuses an unknown content encoding with 1101', async () => {
  const { status, body } = await send(alone(), '/', { json: {}, headers: { 'content-encoding': 'lzw' } });
  expect([status, body.code]).toEqual([415, 1101]);
});

test('takes 1 MB and no more by default', async () => {
  const app = appWith(sniffJson(), (_req, res) => res.end(), showError);
  expect((await send(app, '/', { json: 'x'.repeat(2 ** 20 - 2) })).status).toBe(200);
  const { status, body } = await send(app, '/', { json: 'x'.repeat(2 ** 20 - 1) });
  expect([status, body.code, body.message]).toEqual([
    413,
    1101,
    'The body is too large; the limit is 1048576 bytes',
  ]);
});

test.each([
  [undefined, 128],
  [2, 2],
])('with maxDepth %s takes %i levels and no more', async (maxDepth, levels) => {
  const nested = (depth) => `${'['.repeat(depth)}"[[[\\"["${']'.repeat(depth)}`;
  expect((await send(alone({ maxDepth }), '/', { body: nested(levels) })).status).toBe(200);
  const { body } = await send(alone({ maxDepth }), '/', { body: nested(levels + 1) });
  expect(body).toMatchObject({ code: 1101, message: expect.stringContaining(`depth limit is ${levels}`) });
});

test.each(['{"__proto__":1}', '[{"a":{"\\u005f_proto__":{}}}]', '{"constructor":{"prototype":{}}}'])(
  'refuses %s, as text/plain too',
  async (body) => {
    for (const type of ['application/json', 'text/plain']) {
      expect((await send(alone(), '/', { body, type })).body.message).toMatch(/forbidden key/);
    }
  },
);

test('takes those words as ordinary data', async () => {
  const json = { constructor: 'Brunel', note: '__proto__' };
  expect((await send(alone(), '/', { json })).body.body).toEqual(json);
});

describe('text/plain JSON from a browser', () => {
  const cookie = 'a=1';
  test.each([
    [{ cookie, 'sec-fetch-site': 'cross-site' }, 2002],
    [{ cookie, 'sec-fetch-site': 'same-site' }, 2002],
    [{ cookie, origin: 'https://other.example' }, 2002],
    [{ cookie, origin: 'null' }, 2002],
    [{ cookie, origin: 'https://app.example.other.example' }, 2002],
    [{ cookie, origin: 'https://app.example:8443' }, 2002],
    [{ cookie, origin: 'https://other.app.example' }, 2002],
    [{ cookie, origin: 'http://app.example' }, 2002],
    [{ cookie, origin: 'https://api.example:8443', host: 'api.example' }, 2002],
    [{ cookie, origin: 'https://api.example', host: 'API.example:443' }, undefined],
    [{ cookie, origin: 'https://proxied.example', 'sec-fetch-site': 'same-origin' }, undefined],
    [{ cookie, origin: 'https://app.example', 'sec-fetch-site': 'cross-site' }, undefined],
    [{ 'sec-fetch-site': 'cross-site' }, undefined],
    [{ cookie }, undefined],
  ])('with %j gives %s', async (headers, code) => {
    const app = alone({ trustedOrigins: ['https://app.example'] });
    expect((await send(app, '/', { json: {}, type: 'text/plain', headers })).body.code).toBe(code);
  });

  test('is the only type refused, since the others need a preflight', async () => {
    const headers = { cookie, 'sec-fetch-site': 'cross-site' };
    expect((await send(alone(), '/', { json: {}, headers })).status).toBe(200);
  });
});

test('applies its own limits after another sniffJson', async () => {
  const app = appWith(sniffJson(), sniffJson({ limit: 10, maxDepth: 1 }), echo, showError);
  expect((await send(app, '/', { json: '[1]' })).body.body).toBe('[1]');
  expect((await send(app, '/', { json: 'x'.repeat(10) })).status).toBe(413);
  expect((await send(app, '/', { json: [[]] })).status).toBe(400);
});

test('counts bytes and not characters in a body that an earlier parser left as a string', async () => {
  const app = appWith(express.text(), sniffJson({ limit: 10 }), echo, showError);
  expect((await send(app, '/', { json: 'éééé', type: 'text/plain' })).body.body).toBe('éééé');
  expect((await send(app, '/', { json: 'ééééé', type: 'text/plain' })).status).toBe(413);
});

test.each([
  ['application/json', 'utf8', 'utf-8'],
  ['application/json; charset=ISO-8859-1', 'latin1', 'iso-8859-1'],
])('gives verify the bytes and the encoding of a body sent as %s', async (type, sentAs, encoding) => {
  const verify = jest.fn();
  const body = Buffer.from('"é"', sentAs);
  expect((await send(alone({ verify }), '/', { body, type })).body.body).toBe('é');
  expect(verify.mock.calls.map((call) => call.slice(2))).toEqual([[body, encoding]]);
});
