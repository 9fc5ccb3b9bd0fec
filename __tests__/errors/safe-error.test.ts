import { inspect } from 'node:util';
import { ask, logged, throwing } from '../support/http';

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
