import { inspect } from 'node:util';
import { ask, logged, throwing } from '../../support/http';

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

test("the copy's JSON has the properties that the app adds to it", async () => {
  let line;
  const onError = (_error, { safeError }) => (line = JSON.stringify(Object.assign(safeError, { job: 7 })));
  await ask(throwing(sdkError), { onError });
  expect(Object.keys(JSON.parse(line))).toEqual(['name', 'message', 'stack', 'job']);
});

test.each([
  (value) => `Duplicate entry '${value}' for key 'email'`,
  (value) => `Incorrect integer value: '${value}' for column 'pin'`,
  (value) => `invalid input syntax for type uuid: "${value}"`,
])('a value that is longer than a line of the log stays out of it (%#)', async (messageFor) => {
  await ask(throwing(new Error(messageFor('secret'.repeat(1000)))));
  expect(logged()).toContain('[redacted]');
  expect(logged()).not.toContain('secret');
});
