// How time and memory grow with the size of a request, and the heap with the number of requests.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { median, startServer } from './child.mjs';
import { deliveries } from './real-apps.mjs';
import { rowsOf } from './rows.mjs';

const DATED = 'rest/dated';
const agent = new Agent({ keepAlive: true });
const start = (bytes) => startServer('serve-scaling.mjs', [bytes], ['--expose-gc']);
const inMb = (bytes) => (bytes / 1e6).toFixed(1);

async function send(url, body) {
  const headers = { 'Content-Type': 'application/json' };
  const [response] = await once(
    request(url, { agent, headers, method: body ? 'POST' : 'GET' }).end(body),
    'response',
  );
  return buffer(response);
}

async function measure(path, bytes) {
  const rows = path === DATED ? deliveries(Math.round(bytes / 160)).products : rowsOf(bytes);
  const sent = { count: { payload: rows, requestId: 1 }, [DATED]: rows }[path];
  const body = sent && Buffer.from(JSON.stringify(sent));
  const server = await start(body ? 0 : bytes);
  const url = `${server.url}/json/${path}`;
  await server.ask('memory');
  await send(`${server.url}/json/params`, '{}');
  const before = await server.ask('memory');
  assert.deepEqual(JSON.parse(await send(url, body)).payload, body ? rows.length : rows);
  const after = await server.ask('memory');

  const times = [];
  for (let count = 0; count < 21; count += 1) {
    const startedAt = performance.now();
    await send(url, body);
    times.push(performance.now() - startedAt);
  }
  await server.stop();
  return `${median(times).toFixed(1)} ms, +${inMb(after.resident - before.resident)} MB`;
}

console.log('| | 100 kB | 1 MB | 10 MB |\n| --- | --- | --- | --- |');
const cases = {
  body: 'count',
  'dated body': DATED,
  payload: 'rows',
  '`indent=2`': 'rows?indent=2',
  '`indent=16`': 'rows?indent=16',
};
for (const [name, path] of Object.entries(cases)) {
  const cells = [];
  for (const bytes of [1e5, 1e6, 1e7]) cells.push(await measure(path, bytes));
  console.log(`| ${name} | ${cells.join(' | ')} |`);
}

// Every request differs, so that anything kept by path, query or id would show.
const mixed = [
  (n) => [`/params?n=${n}x&jsonp=cb${n}`, 'was read as'],
  (n) => ['', `{"n":${n}}`, `{"command":"params","requestId":${n},"payload":{"n":${n}}}`],
  (n) => [`/missing/${n}`, '3006'],
  (n) => [`/unknown${n}`, '1102'],
  (n) => ['/params', '1101', `{"a":${n}`],
  (n) => [`/fault?requestId=${n}`, '1103'],
  (n) => [`/rest/checked?id[]=${n}`, `[${n}]`, `{"k${n}":1}`],
  (n) => [`/rest/checked?id=x${n}`, '3001', '{}'],
  (n) => [`/rest/checked?id=${n}`, '1903'],
];
const server = await start(0);
let sent = 0;
console.log('\n| Requests | Heap |\n| --- | --- |');
for (const total of [20_000, 50_000, 100_000, 150_000, 200_000]) {
  const work = async () => {
    while (sent < total) {
      const [path, expected, body] = mixed[sent % mixed.length](sent++);
      assert.ok((await send(`${server.url}/json${path}`, body)).includes(expected), path);
    }
  };
  await Promise.all(Array.from({ length: 16 }, work));
  console.log(`| ${total} | ${inMb((await server.ask('memory')).heap)} MB |`);
}
await server.stop();
