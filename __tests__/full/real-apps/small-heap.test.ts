import { once } from 'node:events';
import { request } from 'node:http';
import { json } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { send } from '../../support/http';
import { startNode } from '../support/spawn';

const MB = 1024 * 1024;
let server, url, stderr;

beforeAll(async () => {
  server = startNode(['--max-old-space-size=128', '--expose-gc', '__tests__/full/fixtures/server.cjs']);
  stderr = '';
  server.stderr.on('data', (chunk) => (stderr += chunk));
  url = `http://127.0.0.1:${Number((await once(server.stdout, 'data'))[0])}`;
});
afterAll(() => server.kill());

afterEach(async () => {
  expect((await send(url, '/json/ok', { json: {} })).body.payload).toBe('ok');
  // Buffers live outside the heap, so the whole process is measured.
  expect((await send(url, '/json/memory')).body.payload.peakMb).toBeLessThan(200);
  expect(stderr).toBe('');
});

const upload = (headers) =>
  request(`${url}/json/ok`, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json', ...headers },
  }).on('error', () => undefined);

test.each([
  [
    'a gzip bomb of 1 GB',
    { 'Content-Encoding': 'gzip' },
    () => Buffer.concat(Array(64).fill(gzipSync(Buffer.alloc(16 * MB, ' ')))),
    'too large',
  ],
  [
    '100,000 levels of arrays',
    {},
    () => `{"payload":${'['.repeat(1e5)}${']'.repeat(1e5)}}`,
    'nested too deeply',
  ],
  [
    '100,000 levels of objects as text',
    { 'Content-Type': 'text/plain' },
    () => `${'{"a":'.repeat(1e5)}1${'}'.repeat(1e5)}`,
    'nested too deeply',
  ],
  ['a million levels that never close', {}, () => '['.repeat(1e6), 'nested too deeply'],
])('%s is refused', async (_name, headers, body, cause) => {
  const [response] = await once(upload(headers).end(body()), 'response');
  expect(await json(response)).toMatchObject({
    resultCode: 'FOSSIL-1101',
    resultText: expect.stringContaining(cause),
  });
});

test.each([{ 'Content-Length': 100 * MB }, {}])(
  'a 100 MB upload with %j is refused after its first 2 MB',
  async (headers) => {
    const outgoing = upload(headers);
    const chunk = Buffer.alloc(2 * MB, ' ');
    outgoing.write(chunk);
    const [response] = await once(outgoing, 'response');
    for (let sent = 1; sent < 50; sent += 1) outgoing.write(chunk);
    await once(outgoing.end(), 'finish');
    expect((await json(response)).resultText).toContain('too large');
  },
);

test('dropped uploads leave nothing behind', async () => {
  for (const headers of [{ 'Content-Length': 9 }, {}, { 'Content-Encoding': 'gzip' }]) {
    for (let count = 0; count < 20; count += 1) {
      const outgoing = upload({ ...headers, Expect: '100-continue' });
      await once(outgoing, 'continue');
      await new Promise((resolve) => outgoing.write(gzipSync('{}').subarray(0, 5), resolve));
      outgoing.destroy();
    }
  }
  let alive = Infinity;
  for (let tries = 0; tries < 20 && alive > 5; tries += 1)
    ({ alive } = (await send(url, '/json/memory')).body.payload);
  expect(alive).toBeLessThanOrEqual(5);
});

test('a payload that indentation would grow to 1 GB comes back on one line', async () => {
  const payload = `${'['.repeat(127)}${'0,'.repeat(500_000)}0${']'.repeat(127)}`;
  const { text } = await send(url, '/json/echo?indent=16', { body: `{"payload":${payload}}` });
  expect(text.endsWith(`"payload":${payload}}`)).toBe(true);
});
