import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createClient } from 'express-envelope/client';
import { app } from '../../../examples/wiki/app';
import { pages } from '../../../examples/wiki/pages';
import { apiWith, form, send } from '../../support/http';
import { runNode, WIKI_CLI } from '../support/spawn';
import { startFossil } from './fossil-server';

let fossil;
beforeAll(async () => (fossil = await startFossil(pages.values())));
afterAll(() => fossil.stop());

/** Each gives Fossil's answer, then ours. */
const http =
  (path, options = undefined, ours = app) =>
  () =>
    Promise.all(
      [fossil.url, ours].map((server) =>
        send(server, `/json${path}`, options).catch(() => ({ closed: true })),
      ),
    );
const cli =
  (line, input = '') =>
  () =>
    Promise.all([fossil.cli(line.split(' '), input), runNode([...WIKI_CLI, ...line.split(' ')], input)]);

/** All of an answer but what docs/commands.md leaves to each server, or lists under "further fields". */
function comparable({ status, headers, body, text, stdout }) {
  const { fossil: marker, timestamp, procTimeMs, resultText, payload, ...rest } = body;
  delete rest.procTimeUs;
  delete rest.issues;
  return {
    status,
    type: headers?.['content-type'],
    types: [marker, timestamp, procTimeMs, resultText, payload].map((value) => typeof value),
    shared: Array.isArray(payload)
      ? payload.map((page) => page.name ?? page)
      : [payload?.name, payload?.limit],
    layout: /^\{(\s*)".*\}(\s*)$/s.exec(text ?? stdout).slice(1),
    ...rest,
  };
}

test.each([
  ['a list', http('/wiki/list')],
  ['a boolean', http('/wiki/list?verbose=t&requestId=a')],
  ['a name in the path', http('/wiki/get/Home')],
  ['a name in the query', http('/wiki/get?name=Install&indent=1')],
  ['a repeated name', http('/timeline/wiki?limit=1&limit=2&indent=7')],
  ['a payload', http('/timeline/wiki', { json: { indent: 12, payload: { limit: 1 } } })],
  ['text/plain', http('/whoami', { json: { requestId: { a: [1, null] } }, type: 'text/plain' })],
  ['a null requestId', http('/whoami', { json: { requestId: null } })],
  ['a requestId in both places', http('/whoami?requestId=q', { json: { requestId: 1 } })],
  ['a command in the envelope', http('', { json: { command: 'wiki/list' } })],
  ['a command in both places', http('?command=whoami', { json: { command: 'wiki/list' } })],
  ['a bad token', http('/whoami?authToken=bad')],
  ['a login', http('/login', { json: { payload: { name: 'bob', password: 'demo' } } })],
  ['a logout with no login', http('/logout')],
  ['a missing parameter', http('/wiki/get')],
  ['a missing page', http('/wiki/get/Nope?requestId=7')],
  ['an unknown command', http('/nope')],
  ['CLI: a flag', cli('wiki list --verbose')],
  ['CLI: an option', cli('timeline wiki --limit 1 -I 3')],
  ['CLI: input', cli('--json-input -', '{"command":"wiki/list","requestId":3}')],
  ['CLI: an option and input', cli('timeline wiki --limit 2 --json-input -', '{"payload":{"limit":1}}')],
  ['CLI: broken input', cli('whoami --json-input -', '{')],
  ['CLI: an unknown command', cli('nope')],
])('the envelopes agree on %s', async (_title, ask) => {
  const [theirs, ours] = await ask();
  expect(comparable(ours)).toEqual(comparable(theirs));
});

const code = ({ body }) => body?.resultCode?.slice(-4);
const limit = ({ body }) => body.payload.limit;
const type = ({ headers }) => headers['content-type'].split(';')[0];
const codeAndCommand = (answer) => [code(answer), answer.body.command];

const differences = [
  [
    'a name in both query and payload',
    http('/timeline/wiki?limit=2', { json: { payload: { limit: 1 } } }),
    limit,
    1,
    2,
  ],
  ['`?flag=yes`', http('/wiki/list?verbose=yes'), ({ body }) => typeof body.payload[0], 'object', 'string'],
  ['`?limit=`', http('/timeline/wiki?limit='), limit, 0, 20],
  [
    'a guessed value, or an unknown envelope key',
    http('/timeline/wiki?limit=2x', { json: { x: 1 } }),
    ({ body }) => body.warnings?.length,
    undefined,
    2,
  ],
  ['a POST with no envelope', http('/whoami', { body: '' }), code, undefined, '1101'],
  [
    'a GET with a body',
    http('/whoami', { json: { requestId: 1 }, method: 'GET' }),
    ({ body }) => body.requestId,
    1,
    undefined,
  ],
  [
    'a malformed envelope',
    http('/whoami', { body: '{"a":' }),
    (answer) => answer.closed ?? code(answer),
    true,
    '1101',
  ],
  ['`indent=257`', http('/whoami?indent=257'), ({ text }) => /\n(\s+)/.exec(text)[1], '\t', ' '.repeat(16)],
  ['an indented member', http('/whoami?indent=1'), ({ text }) => text.includes('"command": '), false, true],
  ['JSONP', http('/whoami?jsonp=cb'), type, 'text/javascript', 'application/javascript'],
  ['JSONP', http('/whoami?jsonp=a-b'), ({ text }) => text.startsWith('a-b('), true, false],
  ['`command` in the request', http('?command=whoami', undefined, apiWith({})), code, undefined, '3002'],
  [
    '`command` in the answer to a dispatched request',
    http('?command=wiki/get/Home'),
    ({ body }) => body.command,
    'wiki/get/Home',
    'wiki/get',
  ],
  ['the bare root', http(''), (answer) => answer.text && code(answer), '', '3002'],
  ['half a command, such as `wiki`', http('/wiki'), codeAndCommand, ['3002', 'wiki'], ['1102', '']],
  ["empty or extra segments in the URL's path", http('/wiki//list/extra'), code, undefined, '1102'],
  [
    '`Accept: text/html`',
    http('/whoami', { headers: { Accept: 'text/html' } }),
    type,
    'application/json',
    'text/plain',
  ],
  ['a guest who must log in', http('/user/list'), code, '2002', '2001'],
  ['2102-2104', http('/login', { json: { payload: { name: 'bob', password: 'x' } } }), code, '2104', '2100'],
  ['codes from 1105 to 1111', cli('whoami --json-input missing.json'), code, '1110', '1111'],
  [
    'further fields',
    http('/wiki/get'),
    ({ body }) => ['procTimeUs', 'issues'].filter((key) => key in body),
    ['procTimeUs'],
    ['issues'],
  ],
  [
    "the exit status after a command's error",
    cli('wiki get Nope'),
    (answer) => [code(answer), answer.status],
    ['3006', 0],
    ['3006', 1],
  ],
  ['letter case in a command', http('/WHOAMI'), codeAndCommand, ['1102', ''], [undefined, 'whoami']],
  [
    'a `requestId` over 4 KiB',
    http('/whoami', { json: { requestId: 'x'.repeat(5000) } }),
    code,
    undefined,
    '1101',
  ],
  ['an integer beyond 2^53', http('/timeline/wiki?limit=9007199254740993'), code, undefined, '3001'],
  ['brackets in a query', http('/timeline/wiki?limit[]=1'), code, undefined, '3001'],
  [
    'a POST of a `+json` type',
    http('/whoami', { json: { requestId: 1 }, type: 'application/ld+json' }),
    ({ body }) => body?.requestId,
    undefined,
    1,
  ],
  ['a POST of a form', http('/whoami', form('a=1')), code, undefined, '1101'],
  [
    "another site's `text/plain` POST with cookies",
    http('/whoami', {
      json: {},
      type: 'text/plain',
      headers: { origin: 'https://other.example', cookie: 'a=1' },
    }),
    code,
    undefined,
    '2002',
  ],
  ['a word after a boolean CLI option', cli('wiki list --verbose Home'), code, undefined, '3001'],
  ['`login` as a CLI command', cli('login --name bob --password demo'), code, '2103', '2003'],
];

test.each(differences)('they differ as documented on %s', async (_row, ask, pick, theirs, ours) => {
  expect((await ask()).map(pick)).toEqual([theirs, ours]);
});

test('the table in the docs has exactly those differences', () => {
  const page = readFileSync(join(__dirname, '../../../docs/commands.md'), 'utf8');
  const [, section] = page.split('## Differences from Fossil');
  const rows = [...section.matchAll(/^\| (.+?) +\|/gm)].slice(2).map(([, row]) => row);
  expect(rows).toEqual([...new Set(differences.map(([row]) => row))]);
});

test('our client logs in to Fossil, writes and reads a page, and gets typed errors', async () => {
  // Fossil writes only for requests whose Referer is its own.
  const client = createClient({ url: `${fossil.url}/json`, headers: { Referer: `${fossil.url}/` } });
  const page = { name: 'Café notes', content: 'Grüße, “wiki”' };
  await expect(client.call('wiki/create', page)).rejects.toMatchObject({ name: 'ClientError', code: 2002 });

  client.authToken = (await client.call('login', { name: 'alice', password: 'demo' })).authToken;
  await client.call('wiki/create', page);
  expect(await client.call('wiki/get', { name: page.name, format: 'raw' })).toMatchObject({
    ...page,
    user: 'alice',
  });
  await expect(client.call('wiki/get/Nope', {}, { requestId: 9 })).rejects.toMatchObject({
    name: 'ClientError',
    code: 3006,
    text: expect.stringContaining('Nope'),
    requestId: 9,
  });
});
