import { errors, fossilFormat, reply, writeEnvelope, writeErrors } from 'express-envelope';
import { apiWith, appWith, drain, logged, send, throwing } from '../../support/http';

const alone = (thrown, options) => appWith(throwing(thrown), writeErrors(options));

test('works alone, with status 200 unless told otherwise', async () => {
  const { status, headers, body } = await send(alone(errors.ResourceNotFound('No page')), '/');
  expect([status, headers['cache-control']]).toEqual([200, 'no-store']);
  expect(body).toEqual({
    fossil: '1',
    timestamp: expect.any(Number),
    resultCode: 'FOSSIL-3006',
    resultText: 'No page',
    command: '',
    procTimeMs: expect.any(Number),
  });
  expect((await send(alone(errors.ResourceNotFound(), { httpStatus: 'real' }), '/')).status).toBe(404);
});

test('inherits from writeEnvelope what it is not given', async () => {
  const before = writeEnvelope({ format: fossilFormat({ prefix: 'X-' }), httpStatus: 'always-200' });
  const app = appWith(
    before,
    throwing(errors.Denied()),
    writeErrors({ httpStatus: 'real', format: undefined }),
  );
  expect(await send(app, '/')).toMatchObject({ status: 403, body: { resultCode: 'X-2002' } });
});

test('drops the headers of the intended success, and keeps the rest', async () => {
  const handler = (_req, res) => {
    res.status(201).attachment('a.csv').cookie('seen', '1');
    res.set({
      ETag: '"1"',
      'Content-Encoding': 'gzip',
      'Content-Length': '1',
      'Content-Range': 'bytes 0-0/9',
    });
    res.set({
      'Last-Modified': 'then',
      Location: '/a',
      'Cache-Control': 'max-age=60',
      'Content-Security-Policy': 'a',
    });
    throw errors.Denied();
  };
  const { status, headers, body } = await send(appWith(handler, writeErrors()), '/');
  expect([status, body.resultCode, headers['cache-control']]).toEqual([200, 'FOSSIL-2002', 'no-store']);
  expect(
    Object.keys(headers)
      .filter((name) => !/^(x-|date|connection|keep-alive|vary)/.test(name))
      .sort(),
  ).toEqual(['cache-control', 'content-length', 'content-security-policy', 'content-type', 'set-cookie']);
});

test.each([
  ['the req.id of the app', 7, 'from-header', /^7$/],
  ['a sane X-Request-Id', undefined, 'from-header', /^from-header$/],
  ['a new id in place of odd ones', 'a\nb', '<b> x', /^[\da-f-]{36}$/],
])('gives onError and the client %s', async (_name, id, header, expected) => {
  const onError = jest.fn();
  const setId = (req, _res, next) => next(void (req.id = id));
  const app = appWith(setId, throwing('oops'), writeErrors({ onError }));
  const { headers } = await send(app, '/', { headers: { 'x-request-id': header } });
  expect(headers['x-request-id']).toMatch(expected);
  const report = { code: 1103, status: 500, requestId: headers['x-request-id'], req: expect.anything() };
  expect(onError.mock.calls).toEqual([['oops', report]]);
  expect(logged()).toBe('');
});

test('mapError goes first, and undefined leaves an error to the usual mapping', async () => {
  const mapError = (error) => (error.code === 'P2025' ? errors.ResourceNotFound() : undefined);
  expect((await send(alone({ code: 'P2025', status: 400 }, { mapError }), '/')).body.resultCode).toBe(
    'FOSSIL-3006',
  );
  expect((await send(alone({ status: 400 }, { mapError }), '/')).body.resultCode).toBe('FOSSIL-3001');
});

describe('the default log', () => {
  test('has the stack and causes of a 5xx, but no other member and no query', async () => {
    const cause = Object.assign(new TypeError('below'), { config: { password: 'hunter2' } });
    const { text, headers } = await send(alone(new Error('above', { cause })), '/path?q=private');
    expect(text).not.toMatch(/above|below/);
    expect(logged()).toContain(
      `1103 in GET /path (request ${headers['x-request-id']})\n  Error: above\n    at `,
    );
    expect(logged()).toContain('caused by TypeError: below\n    at ');
    expect(logged()).not.toMatch(/hunter2|private/);
  });

  test('is silent on a 4xx', async () => {
    await send(alone(errors.Denied()), '/');
    expect(logged()).toBe('');
  });

  test("keeps users' text on its own line", async () => {
    await send(alone(new Error('a\nexpress-envelope: forged\n    at forged\u001b[2J')), '/');
    expect(logged()).toContain('Error: a\\u000aexpress-envelope: forged\\u000a    at forged\\u001b[2J\n');
    expect(logged().match(/forged/g)).toHaveLength(2);
  });

  test('ends on a cycle of causes', async () => {
    const error = new Error('again');
    await send(alone(Object.assign(error, { cause: error })), '/');
    expect(logged().match(/again/g)).toHaveLength(1);
  });
});

describe('whatever fails while answering ends in 1103 and a log line', () => {
  const broken = throwing(new Error('broken part'));
  const routes = { '/ok': (_req, res) => reply(res, 1), '/error': throwing({ status: 404 }) };

  test.each([
    ['mapError', '/error', { mapError: broken }, 'broken part'],
    ['an async mapError', '/error', { mapError: async () => broken() }, 'got a promise'],
    ['onError', '/error', { onError: broken }, 'broken part'],
    ['debug on success', '/ok', { debug: broken }, 'broken part'],
    ['debug on error', '/error', { debug: broken }, 'broken part'],
    ["the format's success", '/ok', { format: { ...fossilFormat(), success: broken } }, 'broken part'],
    ["the format's error", '/error', { format: { ...fossilFormat(), error: broken } }, 'broken part'],
    ['a format without a body', '/error', { format: { ...fossilFormat(), error() {} } }, 'returned no body'],
  ])('%s', async (_name, path, options, line) => {
    const { body } = await send(apiWith(routes, options), `/json${path}?debugFossilG=1&requestId=q`);
    expect(body).toMatchObject({
      resultCode: 'FOSSIL-1103',
      resultText: errors.Unknown.text,
      requestId: 'q',
    });
    expect(logged()).toContain(line);
  });

  test.each([
    [{ details: { id: 1n } }, 'details.id is a BigInt'],
    [{ headers: { 'X-Fine': 'a', 'X-Name': 'a\r\nSet-Cookie: b' } }, 'Invalid character in header'],
  ])("the error's own part %#", async (options, line) => {
    const { body, headers } = await send(alone(errors.Denied(options)), '/');
    expect([body.resultCode, headers['set-cookie']]).toEqual(['FOSSIL-1103', undefined]);
    expect(logged()).toContain(line);
  });
});

test('an onError that rejects is logged, and the answer stands', async () => {
  const { body } = await send(
    alone(errors.Denied(), { onError: () => Promise.reject(new Error('sink down')) }),
    '/',
  );
  await drain();
  expect([body.resultCode, logged()]).toEqual(['FOSSIL-2002', expect.stringContaining('sink down')]);
});
