import { once } from 'node:events';
import express from 'express';
import {
  authenticate,
  envelopeOf,
  errors,
  fossilFormat,
  reply,
  respond,
  streamProgress,
  warn,
} from 'express-envelope';
import { ClientError, createClient } from 'express-envelope/client';
import { formats } from '../support/formats';
import { apiWith, gate, send, serve, throwing } from '../support/http';

async function clientOf(routes, server = {}, options = {}) {
  return createClient({
    url: `${await serve(apiWith(routes, { onError() {}, ...server }))}/json`,
    ...options,
  });
}
const failure = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It succeeded')),
    (error) => error,
  );
const steps = (...runs) =>
  respond((_req, res) =>
    streamProgress(res, { event: 'e', steps: runs.map((run) => ({ action: 'a', run })) }),
  );
async function collect(lines, each = () => undefined) {
  const all = [];
  for await (const line of lines) each(all.push(line));
  return all;
}

describe.each([
  ['fossil', [3006, 'No page'], 3001],
  ['service', ['ResourceNotFound', 'ResourceNotFound'], 'ValidationFailed'],
  ['nethServer', ['Error', 'No page'], 'NotValid'],
  ['problem', [3006, 'No page'], 3001],
])('in the %s format', (name, [code, text], invalidCode) => {
  const server = { format: formats[name] };

  test.each([0, false, null, '', [1], { type: 'Error', message: 'a payload' }])(
    'the payload %j goes there and back',
    async (payload) => {
      const client = await clientOf({ '/x': (req, res) => reply(res, envelopeOf(req).payload) }, server);
      expect(await client.call('x', payload)).toEqual(payload);
    },
  );

  test.each(['real', 'always-200'])('an error is typed, with the status %s', async (httpStatus) => {
    const client = await clientOf(
      { '/x': throwing(errors.ResourceNotFound('No page')) },
      { ...server, httpStatus },
      { headers: { 'X-Request-Id': 'r1' } },
    );
    const error = await failure(client.call('x'));
    expect(error).toBeInstanceOf(ClientError);
    expect(error).toMatchObject({
      code,
      text,
      message: text,
      temporary: false,
      issues: [],
      requestId: 'r1',
      status: httpStatus === 'real' ? 404 : 200,
    });
  });

  test('field issues come back with their paths', async () => {
    const issues = [[], ['list', 0], ['list', 0, 'a/b é']].map((path) => ({ path, rule: 'taken' }));
    const thrown = errors.InvalidArguments({ issues: issues.map((issue) => ({ ...issue, message: 'm' })) });
    const client = await clientOf({ '/x': throwing(thrown) }, server);
    expect(await failure(client.call('x'))).toMatchObject({ code: invalidCode, issues });
  });

  test('warnings are surfaced', async () => {
    const onWarning = jest.fn();
    const client = await clientOf({ '/x': (_req, res) => reply(res, warn(res, 7, 'é') ?? 1) }, server, {
      onWarning,
    });
    expect([await client.call('x'), onWarning.mock.calls]).toEqual([1, [[{ code: 7, text: 'é' }]]]);
  });

  test.each([
    ['a temporary error, when asked', errors.Overload(), 2, 3],
    ['no error unless asked', errors.Overload(), undefined, 1],
    ['no lasting error', errors.Database({ status: 503 }), 2, 1],
    ['no error that asks for an hour', errors.Overload({ headers: { 'Retry-After': 3600 } }), 2, 1],
  ])('retries %s', async (_title, error, retries, calls) => {
    const handler = jest.fn(throwing(error));
    const client = await clientOf({ '/x': handler }, server, { retries, retryDelay: 1 });
    expect((await failure(client.call('x'))).temporary).toBe(error.temporary);
    expect(handler).toHaveBeenCalledTimes(calls);
  });

  test('an abort stops a call, a backoff and a stream', async () => {
    const reason = new Error('enough');
    const [call, backoff, stream] = [1, 2, 3].map(() => new AbortController());
    const stopped = gate();
    const busy = jest.fn(throwing(errors.Overload()));
    const routes = {
      '/call': () => call.abort(reason),
      '/backoff': [(_req, res, next) => next(warn(res, 1, 'answered')), busy],
      '/stream': steps((signal) => once(signal, 'abort').then(stopped.open)),
    };
    const onWarning = () => setImmediate(() => backoff.abort(reason));
    const client = await clientOf(routes, server, { retries: 1, retryDelay: 3_600_000, onWarning });
    expect(await failure(client.call('call', {}, { signal: call.signal }))).toBe(reason);
    expect(await failure(client.call('backoff', {}, { signal: backoff.signal }))).toBe(reason);
    expect(busy).toHaveBeenCalledTimes(1);
    const lines = client.progress('stream', {}, { signal: stream.signal });
    expect(await failure(collect(lines, (count) => count === 2 && stream.abort(reason)))).toBe(reason);
    await stopped.opened;
  });

  test('a stream succeeds only with its status line', async () => {
    const head = (res, then) => res.type('application/x-ndjson').write('{"steps":1}\n{"status":"succ', then);
    const client = await clientOf(
      {
        '/good': steps(() => 1),
        '/failed': steps(throwing(new Error('no'))),
        '/refused': throwing(errors.ResourceNotFound('No page')),
        '/ended': (_req, res) => head(res, () => res.end()),
        '/dropped': (_req, res) => head(res, () => res.destroy()),
        '/plain': (_req, res) => reply(res, 1),
      },
      server,
    );
    expect(await collect(client.progress('good'))).toMatchObject([
      { steps: 1 },
      { state: 'running' },
      { state: 'done' },
      { status: 'success' },
    ]);
    const codes = {
      failed: 'EventFailed',
      refused: code,
      ended: 'StreamCutOff',
      dropped: 'StreamCutOff',
      plain: 'BadResponse',
    };
    for (const [command, expected] of Object.entries(codes)) {
      expect((await failure(collect(client.progress(command)))).code).toBe(expected);
    }
  });
});

test('the pause doubles, is jittered, and adds to Retry-After', async () => {
  const handler = jest.fn((_req, res) => reply(res, 'at last'));
  for (const headers of [{}, {}, { 'Retry-After': 7 }])
    handler.mockImplementationOnce(throwing(errors.Overload({ headers })));
  const client = await clientOf({ '/x': handler }, {}, { retries: 3, retryDelay: 1000 });
  const { setTimeout } = globalThis;
  const pauses = [];
  jest.spyOn(Math, 'random').mockReturnValue(0.5);
  jest.spyOn(globalThis, 'setTimeout').mockImplementation((run, ms) => setTimeout(run, pauses.push(ms)));
  expect([await client.call('x'), pauses]).toEqual(['at last', [750, 1500, 10_000]]);
});

test.each([
  [true, undefined, { method: 'POST', payload: { n: 1 }, id: 'r', url: '/json/a%3F/b%2Fc' }],
  [true, 'GET', { method: 'GET', id: 'r', url: '/json/a%3F/b%2Fc?n=1&requestId=r' }],
  [false, 'put', { method: 'PUT', payload: { n: 1 }, header: 'r', url: '/json/a%3F/b%2Fc' }],
])(
  'with requestEnvelope %j and the method %s, the token and the id arrive',
  async (requestEnvelope, method, expected) => {
    const show = (req, res) => {
      const { payload, requestId: id } = envelopeOf(req);
      reply(res, {
        user: res.locals.user,
        method: req.method,
        payload,
        id,
        header: req.get('X-Request-Id'),
        url: req.originalUrl,
      });
    };
    const client = await clientOf(
      { '/:a/:b': [authenticate({ verify: String }), show] },
      { requestEnvelope },
      { requestEnvelope },
    );
    client.authToken = 'secret';
    expect(await client.call(['a?', 'b/c'], { n: 1, none: undefined }, { method, requestId: 'r' })).toEqual({
      user: 'secret',
      ...expected,
    });
  },
);

test('reads a renamed envelope, and repeats the requestId', async () => {
  const client = await clientOf({}, { format: fossilFormat({ marker: 'acme', prefix: 'A2-' }) });
  expect(await failure(client.call('x', {}, { requestId: 0 }))).toMatchObject({ code: 1102, requestId: 0 });
});

test.each([
  [502, 'text/html', '<h1>Bad Gateway</h1>'],
  [200, 'text/html', '<h1>Log in to the Wi-Fi</h1>'],
  [200, 'application/json', '{"half":'],
  [500, 'application/json', '{"message":"another API"}'],
])('status %d with %s %j is a BadResponse', async (status, type, body) => {
  const url = await serve(express().use((_req, res) => res.status(status).type(type).send(body)));
  expect(await failure(createClient({ url }).call('x'))).toMatchObject({
    code: 'BadResponse',
    status,
    text: expect.stringContaining(type),
  });
});

test('a 204 is undefined, and a dropped connection a NetworkError', async () => {
  const client = await clientOf({
    '/empty': (_req, res) => res.sendStatus(204),
    '/drop': (_req, res) => res.destroy(),
  });
  expect(await client.call('empty')).toBeUndefined();
  expect(await failure(client.call('drop'))).toMatchObject({ code: 'NetworkError', temporary: false });
});

test("a server that uses the client does not relay the upstream's error", async () => {
  const client = await clientOf({ '/x': throwing(errors.MissingAuth()) }, { httpStatus: 'real' });
  const app = apiWith({ '/x': respond(() => client.call('x')) }, { httpStatus: 'real' });
  expect(await send(app, '/json/x')).toMatchObject({ status: 500, body: { resultCode: 'FOSSIL-1103' } });
});

test.each([
  [() => createClient('/json'), 'give a url'],
  [() => createClient({ url: '/json', retry: 1 }), 'unknown option "retry"'],
  [() => createClient({ url: '/json', retries: '1' }), 'retries must be of type number'],
  [() => createClient({ url: '/json', retries: -1 }), 'retries must be 0 or more'],
  [() => createClient({ url: '/json' }).call('wiki/../logout'), 'may not have'],
  [
    () => createClient({ url: '/json' }).call('x', { list: [] }, { method: 'GET' }),
    'list cannot go in a query',
  ],
  [
    () => createClient({ url: '/json' }).call('x', 'text', { method: 'GET' }),
    'the payload cannot go in a query',
  ],
])('misuse %# names the cause', async (misuse, message) => {
  await expect((async () => misuse())()).rejects.toThrow(message);
});
