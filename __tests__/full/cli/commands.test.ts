import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { runNode, startNode } from '../support/spawn';

const FIXTURE = '__tests__/full/fixtures/cli-commands.cjs';
const cli = (line, input = undefined) => runNode([FIXTURE, ...line.split(' ')], input);

test.each([
  [[], 'ran 1\nran 2\nran 3\n', 0],
  [['--failAt', '3'], 'ran 1\nran 2\n', 1],
])(
  'a command runs to its end when its reader leaves, and has its own status (%j)',
  async (options, ran, status) => {
    const child = startNode([FIXTURE, 'save', ...options]);
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await Promise.all([text(child.stderr), once(child, 'close')])).toEqual([ran, [status, null]]);
  },
);

test.each([
  ['page list --tag a --tag b --limit 1 --limit 2 -v yes', { tag: ['a', 'b'], limit: 2, verbose: true }],
  ['page find x --id 1 --id 2 --exact off', { id: [1, 2], exact: false, order: 'asc' }],
])('%s is read', async (line, payload) => {
  expect((await cli(line)).body.payload).toEqual(payload);
});

test.each([
  ['page list --verbose Home', 'Home'],
  ['page list -v 7', '7'],
  ['page find x --exact timeline', 'timeline'],
])('%s is refused by the word', async (line, word) => {
  expect(await cli(line)).toMatchObject({
    status: 1,
    body: { resultText: expect.stringContaining(`not "${word}"`) },
  });
});

test('--help lists the commands that can run', async () => {
  expect((await cli('--help')).stdout).toContain(
    'Commands:\n  page list       List the pages\n  page find NAME  Find a page\n  page count\n  save\n\n',
  );
});

test.each([
  ['page list', '  --verbose, -v  bool\n  --tag          list of value\n  --limit        int, default 20\n'],
  ['page find', "  --exact  bool\n  --id     list of int\n  --order  asc|desc, default 'asc'\n"],
  ['page/count', '  --min  number, default 3\n'],
])('%s --help lists its options', async (words, rows) => {
  expect((await cli(`${words} --help`)).stdout).toContain(`Options:\n${rows}\n`);
});

test.each([
  ['page lsit', 'Did you mean: page list\n'],
  ['page fnd Home', 'Did you mean: page find NAME\n'],
  ['page', 'Did you mean: page list, page find NAME, page count\n'],
  ['frobnicate', ''],
])('the unknown command %s suggests what is near', async (words, stderr) => {
  expect(await cli(words)).toMatchObject({ status: 1, stderr, body: { resultCode: 'FOSSIL-1102' } });
});

test('input in Windows-1252 is refused with its cause and its fix', async () => {
  const { body } = await cli(
    'page list --json-input -',
    Buffer.from('{"payload":{"tag":["café"]}}', 'latin1'),
  );
  expect(body.resultText).toMatch(/Windows-1252.*save the file again with the encoding UTF-8/);
});
