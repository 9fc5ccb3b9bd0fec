// The three small requests, and how wrk sends them.
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const content = 'All work and no play. '.repeat(44);

/** `wrap` makes a suite's body of the parameters. */
export const smallLoads = (wrap) => [
  {
    name: 'small GET',
    path: '/json/list?limit=2&verbose=true',
    expected: '[{"name":"Home"},{"name":"Install"}]',
  },
  {
    name: '1 kB POST',
    path: '/json/save',
    body: JSON.stringify(wrap({ name: 'Home', content })),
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

/** Requests a second, from a server whose answer is right. */
export async function measure(name, url, load, seconds) {
  const isOk = await checkAnswer(name, url, load);
  const script = fileURLToPath(new URL('request.lua', import.meta.url));
  const args = ['-t1', '-c32', '--timeout', '10s', `-d${seconds}s`, '-s', script, url + load.path];
  const { stdout } = await promisify(execFile)('wrk', args, {
    env: { ...process.env, BODY: load.body },
  }).catch((cause) => {
    throw new Error('wrk failed. If it is missing: sudo apt-get install wrk', { cause });
  });
  assert.ok(!stdout.includes('Socket errors') && stdout.includes('Non-2xx') !== isOk, stdout);
  return Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1]);
}
