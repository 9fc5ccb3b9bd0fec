import compression from 'compression';
import cors from 'cors';
import express from 'express';
import { envelope, errors, reply } from 'express-envelope';
import { rateLimit } from 'express-rate-limit';
import helmet from 'helmet';
import { pinoHttp } from 'pino-http';
import { apiWith, drain, send, throwing } from '../support/http';

describe.each([{}, { wrapJson: true, jsonp: true, dispatch: true }])('with the options %j', (options) => {
  const router = express
    .Router()
    .get('/text', (_req, res) => res.send('text'))
    .get('/empty', (_req, res) => res.sendStatus(204))
    .get('/moved', (_req, res) => res.redirect('/json/text'))
    .get('/file', (_req, res) => res.download(__filename))
    .delete('/text', (_req, res) => res.status(204).end());
  const api = envelope(options);
  const comparable = ({ status, text, headers }) => ({
    status,
    text,
    headers: { ...headers, date: undefined },
  });

  test.each(
    [
      ['HEAD', '/text'],
      ['OPTIONS', '/text'],
      ['OPTIONS', '/unknown'],
      ['DELETE', '/text'],
      ['GET', '/empty'],
      ['GET', '/moved'],
      ['GET', '/file'],
      ['GET', '/file', { Range: 'bytes=0-5' }],
    ].map(([method, path, headers]) => ({ method, path, headers })),
  )('$method $path is as in plain Express', async ({ method, path, headers }) => {
    const plain = await send(express().use('/json', router), `/json${path}`, { method, headers });
    const ours = await send(express().use('/json', api.before, router, api.after), `/json${path}`, {
      method,
      headers,
    });
    expect(comparable(ours)).toEqual(comparable(plain));
  });
});

test("HEAD has an envelope's headers and no body, and a 204 reply has neither", async () => {
  const app = apiWith(
    { '/x': (_req, res) => reply(res, 1), '/none': (_req, res) => reply(res.status(204), 1) },
    { httpStatus: 'real' },
  );
  expect(await send(app, '/json/x', { method: 'HEAD' })).toMatchObject({
    status: 200,
    text: '',
    headers: { 'content-length': expect.stringMatching(/^[1-9]/) },
  });
  expect(await send(app, '/json/nope', { method: 'HEAD' })).toMatchObject({ status: 404, text: '' });
  const { status, headers } = await send(app, '/json/none');
  expect([status, headers['content-type'], headers['content-length']]).toEqual([204, undefined, undefined]);
});

describe('helmet, cors, compression, pino-http and express-rate-limit', () => {
  const origin = 'https://app.example';
  function stack(limiter = {}) {
    const lines = [];
    const app = express().use(
      pinoHttp({ genReqId: () => 'pino-1' }, { write: (line) => lines.push(JSON.parse(line)) }),
      helmet(),
      cors({ origin: [origin] }),
      compression({ threshold: 0 }),
      rateLimit({ limit: 1, windowMs: 3_600_000, ...limiter }),
    );
    const routes = {
      '/good': (_req, res) => reply(res, 1),
      '/bad': throwing(errors.Denied()),
      '/fault': throwing(new Error('x')),
    };
    return { app: apiWith(routes, { httpStatus: 'real' }, app), lines };
  }

  test.each([
    ['good', undefined, 200],
    ['bad', undefined, 403],
    ['fault', undefined, 500],
    ['good', '{"a":', 400],
    ['good', ' '.repeat(2e6), 413],
  ])('all work on answer %#', async (path, body, status) => {
    const { app, lines } = stack();
    const response = await send(app, `/json/${path}`, { body, headers: { Origin: origin } });
    expect(response).toMatchObject({
      status,
      body: { fossil: '1' },
      headers: {
        'content-security-policy': expect.any(String),
        'access-control-allow-origin': origin,
        'content-encoding': 'gzip',
        'x-ratelimit-remaining': '0',
        vary: 'Origin, Accept, Accept-Encoding',
        ...(status !== 200 && { 'x-request-id': 'pino-1' }),
      },
    });
    await drain();
    expect(lines).toMatchObject([{ req: { id: 'pino-1' }, res: { statusCode: status } }]);
  });

  test("a preflight is answered, and the limiter's refusal is its own or an envelope", async () => {
    const { app } = stack();
    const preflight = {
      method: 'OPTIONS',
      headers: { Origin: origin, 'Access-Control-Request-Method': 'POST' },
    };
    expect((await send(app, '/json/good', preflight)).status).toBe(204);
    await send(app, '/json/good');
    expect(await send(app, '/json/good')).toMatchObject({
      status: 429,
      text: expect.stringContaining('Too many'),
    });

    const forwarding = stack({ handler: (_req, _res, next) => next(errors.Overload({ status: 429 })) }).app;
    await send(forwarding, '/json/good');
    expect(await send(forwarding, '/json/good')).toMatchObject({
      status: 429,
      body: { resultCode: 'FOSSIL-1901' },
      headers: { 'retry-after': expect.any(String) },
    });
  });
});
