import { Writable } from 'node:stream';
import express from 'express';
import { errors, restApi } from 'express-envelope';
import pino from 'pino';
import pinoHttp from 'pino-http';
import winston from 'winston';
import { z } from 'zod';
import { exportOf } from '../../support/docs';
import { drain, hinted, logged, send, throwing } from '../../../support/http';
import { runNode } from '../../support/spawn';

const sdkError = Object.assign(new TypeError('Refused at https://u:sk-live@api.example'), {
  config: { key: 'sk-live' },
});
const fault = new Error('Sync failed', { cause: new AggregateError([sdkError, new Error('second')]) });

describe('the pino recipe', () => {
  async function linesFor(error) {
    const lines = [];
    const withPino = exportOf('docs/logging.md', 'withPino', require);
    const router = express.Router().get('/', throwing(error));
    const app = withPino(router, { write: (line) => lines.push(JSON.parse(line)) });
    const { headers } = await send(app, '/api');
    await drain();
    expect([logged(), hinted()]).toEqual(['', []]);
    return { lines, requestId: headers['x-request-id'] };
  }

  test("has a server error's safe copy in its entry and in the request's line, under the client's id", async () => {
    const { lines, requestId } = await linesFor(fault);
    const expected = [expect.stringContaining('Sync failed'), requestId];
    expect(lines.map(({ err, req }) => [err.message, String(req.id)])).toEqual([expected, expected]);
    expect(JSON.stringify(lines)).not.toContain('sk-live');
  });

  test.each([
    ['a guess of knownErrors', z.string().safeParse(1).error, [expect.stringContaining('since knownErrors')]],
    ["the caller's plain mistake", errors.Denied(), []],
  ])('logs %s as no error', async (_name, error, hints) => {
    const { lines } = await linesFor(error);
    expect(lines.map(({ msg }) => msg)).toEqual([...hints, 'request completed']);
  });
});

describe('the Sentry recipe', () => {
  const runSentry = (...args) => runNode(['--import', 'tsx', '__tests__/full/fixtures/sentry.cjs', ...args]);

  test('reports the safe copy of server errors and timeouts, and no mistake of the caller', async () => {
    const { body, stderr } = await runSentry();
    expect([body.statuses, stderr]).toEqual([[500, 403, 409, 504], '']);
    expect(body.messages).toEqual(['Lost postgres://[redacted]@db/shop', 'No answer within 5 ms']);
  });

  // Sentry does not instrument Express 4 under the alias that it has here.
  if (globalThis.EXPRESS_MAJOR === 5)
    test("needs its integration, since Sentry's default reports raw errors", async () => {
      const { body } = await runSentry('defaults');
      expect(body.messages).toEqual(
        expect.arrayContaining(['Lost postgres://shop:hunter2@db/shop', 'E11000 duplicate key']),
      );
    });
});

function winstonTo(stream) {
  return winston.createLogger({ transports: [new winston.transports.Stream({ stream })] });
}

test.each([
  ['pino', (stream) => ({ logger: pino({}, stream) })],
  ['pino-http', (stream) => ({ logger: (req) => req.log, above: pinoHttp({ autoLogging: false }, stream) })],
  ['winston', (stream) => ({ logger: winstonTo(stream) })],
  ["winston's child", (stream) => ({ logger: winstonTo(stream).child({ service: 'shop' }) })],
])('%s, as the logger, writes a server error with its stack and id, and a hint', async (_name, setUp) => {
  const lines = [];
  const stream = new Writable({
    write(line, _encoding, done) {
      lines.push(JSON.parse(line));
      done();
    },
  });
  const { logger, above = [] } = setUp(stream);
  const api = restApi({ logger });
  const router = express
    .Router()
    .get('/fault', throwing(fault))
    .get('/gone', throwing(Object.assign(new Error('Gone'), { status: 410 })));
  const app = express().use('/', above, api.before, router, api.after);
  const { headers } = await send(app, '/fault');
  await send(app, '/gone');
  await drain();

  expect([lines.length, logged(), hinted()]).toEqual([2, '', []]);
  const [errorLine, hintLine] = lines;
  expect(errorLine.err ?? errorLine).toMatchObject({
    message: expect.stringContaining('Sync failed'),
    stack: expect.stringContaining('loggers.test'),
    requestId: headers['x-request-id'],
  });
  expect(hintLine.msg ?? hintLine.message).toContain('expose option');
  expect(JSON.stringify(lines)).not.toContain('sk-live');
});
