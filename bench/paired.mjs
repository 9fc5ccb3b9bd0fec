// How much faster this checkout serves one load than another built checkout does. It decides whether a shortcut stays.
// Both servers share one core and are loaded at the same time, so that the machine's noise hits them alike.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { median, startServer } from './child.mjs';
import { measure } from './loads.mjs';
import { suites } from './suites.mjs';

const PAIRS = 6;
const APP = 'express-envelope';

const [other, suite, name] = process.argv.slice(2);
const load = suites[suite]?.loads.find((one) => one.name === name);
assert.ok(
  load,
  "Name a checkout, a suite and a load, as in: npm run bench:paired -- ../other rest 'small GET'",
);

const pin = (pid, core) => execFileSync('taskset', ['--all-tasks', '--pid', '--cpu-list', core, String(pid)]);
pin(process.pid, '1');

const ratios = [];
for (let pair = 0; pair < PAIRS; pair += 1) {
  const modules = ['serve.mjs', pathToFileURL(resolve(other, 'bench/serve.mjs'))];
  // The one that starts first has a small lead, so they take turns.
  if (pair % 2) modules.reverse();
  const servers = await Promise.all(modules.map((module) => startServer(module, [suite, APP])));
  for (const { pid } of servers) pin(pid, '0');
  const rates = (seconds) => Promise.all(servers.map(({ url }) => measure(APP, url, load, seconds)));
  await rates(4);
  const [first, second] = await rates(3);
  ratios.push(pair % 2 ? second / first : first / second);
  await Promise.all(servers.map((server) => server.stop()));
}
const shown = [median(ratios), Math.min(...ratios), Math.max(...ratios)].map((ratio) => ratio.toFixed(3));
console.log(`${suite}, ${name}: ${shown[0]}x (${shown[1]}-${shown[2]}) on Node ${process.version}`);
