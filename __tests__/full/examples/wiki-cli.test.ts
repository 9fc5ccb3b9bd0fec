import { runNode, WIKI_CLI, withFile } from '../support/spawn';

const wiki = (line, input = '') => runNode([...WIKI_CLI, ...line.split(' ')], input);
const indented = (gap) => new RegExp(`^\\{\\n${gap}"fossil".*\\n\\}\\n$`, 's');

test('prints only the envelope, with a tab and a final newline', async () => {
  expect(await wiki('timeline wiki --after 2011-09-01 --limit 2')).toMatchObject({
    status: 0,
    stderr: '',
    stdout: expect.stringMatching(indented('\t')),
    body: { command: 'timeline/wiki', payload: { limit: 2, timeline: [{}, {}] } },
  });
});

test('takes the command from a file, or the payload from standard input', async () => {
  const file = '{ "command": "timeline/wiki", "indent":2, "payload":{"limit":1}}';
  const expected = {
    status: 0,
    stdout: expect.stringMatching(indented('  ')),
    body: { command: 'timeline/wiki', payload: { limit: 1 } },
  };
  expect(await withFile(file, (path) => runNode([...WIKI_CLI, '--json-input', path]))).toMatchObject(
    expected,
  );
  expect(await wiki('timeline wiki --json-input -', '{"indent":2, "payload":{"limit":1}}')).toMatchObject(
    expected,
  );
});

test('words and options win over the input', async () => {
  const input = '{"command":"whoami","indent":2,"payload":{"limit":1}}';
  expect(await wiki('timeline wiki --json-input - -n 3 -I 7', input)).toMatchObject({
    stdout: expect.stringMatching(indented(' {7}')),
    body: { command: 'timeline/wiki', payload: { limit: 3 } },
  });
});

test.each([
  ['wiki list -verbose --indent 0', /^\{"fossil".*"payload":\[\{"name":"Home".*\}\n$/],
  ['whoami --jsonp show -I 0', /^show\(\{.*"name":"alice".*\}\)$/],
  ['user list --json-debug-g', /"g": \{\s+"pages": 3/],
  ['wiki create --name New', /"user": "alice"/],
])('%s succeeds, as an admin', async (line, output) => {
  expect(await wiki(line)).toMatchObject({ status: 0, stdout: expect.stringMatching(output) });
});

test.each([
  ['login --name alice --password demo', '', 2003, 'only over HTTP'],
  ['wiki get Nope', '', 3006, 'Nope'],
  ['timeline --json-input -', '{"command":"wiki"}', 1102, '/timeline'],
  ['whoami --json-input missing.json', '', 1111, 'missing.json: ENOENT'],
  ['whoami --json-input -', '{"a":', 1101, 'position 5'],
])('%s is an error envelope and status 1', async (line, input, code, reason) => {
  const body = { resultCode: `FOSSIL-${code}`, resultText: expect.stringContaining(reason) };
  const stderr = line.startsWith('timeline --') ? 'Did you mean: timeline wiki\n' : '';
  expect(await wiki(line, input)).toMatchObject({ status: 1, stderr, body });
});
