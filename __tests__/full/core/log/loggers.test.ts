import { errors, reply } from 'express-envelope';
import { exportOf } from '../../support/docs';
import { drain, logged, send, throwing } from '../../../support/http';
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
