// Requests per second of each app, as a ratio to the hand-written one in the same round.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { parseArgs, promisify } from 'node:util';
import { apps } from './apps.mjs';
import { median, startServer } from './child.mjs';

const { values: options } = parseArgs({
  options: {
    rounds: { type: 'string', default: '11' },
    seconds: { type: 'string', default: '2' },
    app: { type: 'string', multiple: true, default: Object.keys(apps) },
  },
});
const [baseline] = Object.keys(apps);
const names = [...new Set([baseline, ...options.app])];

const content = 'All work and no play. '.repeat(44);
const loads = [
  {
    name: 'small GET',
    path: '/json/list?limit=2&verbose=true',
    expected: '[{"name":"Home"},{"name":"Install"}]',
  },
  {
    name: '1 kB POST',
    path: '/json/save',
    body: JSON.stringify({ requestId: 'r-1', payload: { name: 'Home', content } }),
    expected: `{"name":"Home","size":${content.length}}`,
  },
  { name: 'thrown 404', path: '/json/get/Nope', expected: '"No page named Nope"' },
];

async function checkAnswer(name, url, { path, body, expected }) {
  const response = await fetch(
    url + path,
    body && { method: 'POST', body, headers: { 'Content-Type': 'application/json' } },
  );
  const text = await response.text();
  assert.ok(
    name === 'ceiling' ? response.ok : text.includes(expected),
    `${name} answered ${path} with ${text}`,
  );
  return response.ok;
}

async function measure(name, url, load, seconds) {
  const isOk = await checkAnswer(name, url, load);
  const script = fileURLToPath(new URL('request.lua', import.meta.url));
  const args = ['-t1', '-c32', `-d${seconds}s`, '-s', script, url + load.path];
  const { stdout } = await promisify(execFile)('wrk', args, {
    env: { ...process.env, BODY: load.body },
  }).catch((cause) => {
    throw new Error('wrk failed. If it is missing: sudo apt-get install wrk', { cause });
  });
  assert.ok(!stdout.includes('Socket errors') && stdout.includes('Non-2xx') !== isOk, stdout);
  return Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1]);
}

const rates = Object.fromEntries(names.map((name) => [name, loads.map(() => [])]));
for (let round = 0; round < Number(options.rounds); round += 1) {
  // New processes each round, so that one lucky compilation cannot colour every sample.
  const servers = await Promise.all(names.map((name) => startServer('serve.mjs', [name])));
  const order = names.map((_name, at) => (at + round) % names.length);
  for (const at of order) for (const load of loads) await measure(names[at], servers[at].url, load, 1);
  for (const [column, load] of loads.entries()) {
    for (const at of order)
      rates[names[at]][column].push(await measure(names[at], servers[at].url, load, options.seconds));
    const shown = names.map((name) => `${name} ${Math.round(rates[name][column][round])}`);
    console.error(`round ${round + 1}/${options.rounds}, ${load.name}: ${shown.join('; ')}`);
  }
  await Promise.all(servers.map((server) => server.stop()));
}

function cell(name, column) {
  if (name === baseline) return `${Math.round(median(rates[name][column]))} req/s`;
  const ratios = rates[name][column].map((rate, round) => rate / rates[baseline][column][round]);
  return `${median(ratios).toFixed(2)}x (${Math.min(...ratios).toFixed(2)}-${Math.max(...ratios).toFixed(2)})`;
}

console.log(
  `Node ${process.version}, ${cpus().length} x ${cpus()[0].model}. Median (lowest-highest) of ${options.rounds} rounds.\n`,
);
console.log(`| | ${loads.map(({ name }) => name).join(' | ')} |\n|${' --- |'.repeat(loads.length + 1)}`);
for (const name of names)
  console.log(`| ${name} | ${loads.map((_load, column) => cell(name, column)).join(' | ')} |`);
