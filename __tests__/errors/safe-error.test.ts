import { inspect } from 'node:util';
import { errors, reply } from 'express-envelope';
import { exportOf } from '../support/docs';
import { ask, drain, logged, send, throwing } from '../support/http';
import { runNode } from '../support/spawn';

const sdkError = Object.assign(new TypeError('Refused at https://u:sk-live@api.example'), {
  config: { key: 'sk-live' },
});
const fault = new Error('Sync failed', { cause: new AggregateError([sdkError, new Error('second')]) });

test('onError and res.err get a copy with causes and members, and no credentials', async () => {
  let report;
  await ask(throwing(fault), { onError: (_error, given) => (report = given) });
  const { safeError, req } = report;
  expect(req.res.err).toBe(safeError);
  expect([safeError.stack, safeError.cause.errors.map(String)]).toEqual([
    fault.stack,
    ['TypeError: Refused at https://[redacted]@api.example', 'Error: second'],
  ]);
  expect(inspect(safeError, { depth: 9, showHidden: true })).not.toContain('sk-live');
});

test("the default log has an AggregateError's members, up to a bound", async () => {
  await ask(
    throwing(new AggregateError(Array.from({ length: 1000 }, (_item, at) => new Error(`member ${at}`)))),
  );
  expect(logged()).toContain('including Error: member 1\n');
  expect(logged().match(/including/g).length).toBeLessThan(30);
});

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
  const { body, stderr } = await runNode(['--import', 'tsx', '__tests__/fixtures/sentry.cjs']);
  expect([body, stderr]).toEqual([['Sync failed', 'No answer within 5 ms'], '']);
});
