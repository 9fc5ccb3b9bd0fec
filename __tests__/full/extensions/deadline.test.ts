import { runNode } from '../support/spawn';

test('no timer and no unhandled rejection outlives a request', async () => {
  // A timer left behind would keep this process alive for an hour, and an unhandled rejection would fail it.
  const { status, stdout } = await runNode(['__tests__/full/fixtures/deadlines.cjs']);
  expect([status, stdout]).toEqual([0, 'ok FOSSIL-3006 FOSSIL-1105 FOSSIL-1105 aborted\n']);
});
