import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { runNode, startNode } from '../support/spawn';

const argsFor = (line) => ['__tests__/full/fixtures/cli-streams.cjs', ...line.split(' ')];
const TICK = '{"event":"tick","data":{"text":"a\\nb"},"id":"1"}\n';

test('events are printed one a line', async () => {
  expect(await runNode(argsFor('count'))).toMatchObject({ status: 0, stdout: TICK });
});

test('an error is the last line, and sets the exit status', async () => {
  const { status, stdout } = await runNode(argsFor('count --fail'));
  expect([status, JSON.parse(stdout.slice(TICK.length))]).toMatchObject([
    1,
    { event: 'error', data: { resultText: 'The job was cancelled' } },
  ]);
  expect(stdout.trimEnd().split('\n')).toHaveLength(2);
});

test('endless events stop when their reader goes', async () => {
  const child = startNode(argsFor('count --endless'));
  await once(child.stdout, 'data');
  child.stdout.destroy();
  expect(await Promise.all([text(child.stderr), once(child, 'close')])).toEqual(['closed\n', [0, null]]);
});

test('a download goes to standard output as it is', async () => {
  expect(await runNode(argsFor('export'))).toMatchObject({ status: 0, stdout: 'a,b', stderr: '' });
});

test('a download that fails half way sets the exit status', async () => {
  expect(await runNode(argsFor('export --fail'))).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('The cursor was lost'),
  });
});
