import { envelopeOf, reply } from 'express-envelope';
import { apiWith, send } from '../../support/http';
import { runNode, withFile } from '../support/spawn';

const clean = '{\n  "payload": { "text": "café €" }\n}\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');
const windows1252 = Buffer.from(clean.replace('€', '\x80'), 'latin1');
const app = apiWith({ '/echo': (req, res) => reply(res, envelopeOf(req).payload) });

describe.each([
  ['a JSON body', (body) => send(app, '/json/echo', { body })],
  ['a text/plain body', (body) => send(app, '/json/echo', { body, type: 'text/plain' })],
  [
    'a --json-input file',
    (bytes) =>
      withFile(bytes, (path) => runNode(['__tests__/full/fixtures/cli.cjs', 'echo', '--json-input', path])),
  ],
])('%s', (_name, read) => {
  test.each([
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['a UTF-8 mark', `\ufeff${clean}`],
    ['UTF-16LE', utf16(`\ufeff${clean}`)],
    ['UTF-16BE', utf16(`\ufeff${clean}`).swap16()],
  ])("saved with %s gives the clean file's result", async (_form, bytes) => {
    expect((await read(bytes)).body.payload.text).toBe('café €');
  });

  test.each([
    ['a legacy code page', windows1252, 'not valid UTF-8'],
    ['UTF-16 with no mark', utf16(clean), 'without a byte-order mark'],
    ['UTF-16 that is cut short', utf16(`\ufeff${clean}`).subarray(0, -1), 'not valid UTF-16LE'],
    ['a trailing comma', '{"payload":{},\n}', 'no trailing commas'],
    ['a comment', '// note\n{}', 'no comments'],
    ['NaN', '{"payload":NaN}', 'no NaN'],
    ['single quotes', "{'payload':{}}", 'double quotes'],
    ['typographic quotes', '{“payload”:{}}', 'U+201C at position 1'],
  ])('saved with %s names the cause', async (_form, bytes, cause) => {
    expect((await read(bytes)).body).toMatchObject({
      resultCode: 'FOSSIL-1101',
      resultText: expect.stringContaining(cause),
    });
  });
});

test('a legacy code page is read when it is declared', async () => {
  const { body } = await send(app, '/json/echo', {
    body: windows1252,
    type: 'application/json; charset=windows-1252',
  });
  expect(body.payload.text).toBe('café €');
});
