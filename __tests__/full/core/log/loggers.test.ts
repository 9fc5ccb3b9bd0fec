import { Writable } from 'node:stream';
import express from 'express';
import { errors, reply, restApi } from 'express-envelope';
import pino from 'pino';
import pinoHttp from 'pino-http';
import winston from 'winston';
import { exportOf } from '../../support/docs';
import { drain, hinted, logged, send, throwing } from '../../../support/http';
import { runNode } from '../../support/spawn';

const sdkError = Object.assign(new TypeError('Refused at https://u:sk-live@api.example'), {
  config: { key: 'sk-live' },
});
const fault = new Error('Sync failed', { cause: new AggregateError([sdkError, new Error('second')]) });

test('the pino recipe logs a fault once, with its causes and the id that the client has', async () => {
  const lines = [];
  const router = (req, res) =>
    req.path === '/ok' ? reply(res) : throwing(req.path === '/fault' ? fault : errors.Denied())();
  const app = exportOf(
    'docs/errors.md',
    'withPino',
    require,
  )(router, { write: (line) => lines.push(JSON.parse(line)) });
  const { headers } = await send(app, '/api/fault');
  await send(app, '/api/denied');
  await drain();
  expect(lines.map(({ err }) => err?.message)).toEqual([expect.stringContaining('Sync failed'), undefined]);
  expect([String(lines[0].req.id), logged()]).toEqual([headers['x-request-id'], '']);
  expect(JSON.stringify(lines)).not.toContain('sk-live');
});

test('the Sentry recipe reports faults and timeouts, and no mistake of the caller', async () => {
  const { body, stderr } = await runNode(['--import', 'tsx', '__tests__/full/fixtures/sentry.cjs']);
  expect([body, stderr]).toEqual([['Sync failed', 'No answer within 5 ms'], '']);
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
  const app = express().use(above, api.before, router, api.after);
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
