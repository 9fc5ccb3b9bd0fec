// What the largest bad body costs, against plain Express with the same schema. It fails if a bar is missed.
// Arguments pick libraries or bodies, as in: node bench/bad-bodies.mjs 'Zod 4' 'long keys'
import assert from 'node:assert/strict';
import { BODIES, LIBRARIES } from './bad-body-cases.mjs';
import { startServer } from './child.mjs';

const LIMIT = 1_000_000;
const MAX_OVER_PLAIN = 3;
const MAX_FOR_TENFOLD = 12;

/** A cheap request is repeated until it has used this much CPU time, and the mean is taken. */
const ENOUGH_MS = 1000;

function picked(table) {
  const names = Object.keys(table).filter((name) => process.argv.includes(name));
  return names.length > 0 ? names : Object.keys(table);
}

async function post(url, body) {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'Content-Type': 'application/json' },
    body,
  });
  assert.equal(response.status, 400, await response.text());
}

/** The server's CPU time for one request, and the peak of its resident memory. The first request warms it up. */
async function measure(side, library, name, bytes) {
  const server = await startServer('serve-bad-bodies.mjs', [side, library, name]);
  const body = JSON.stringify(BODIES[name](bytes));
  await post(server.url, JSON.stringify(BODIES[name](LIMIT / 10)));
  const before = await server.ask('usage');
  let [requests, after] = [0, before];
  while (after.cpuMs - before.cpuMs < ENOUGH_MS) {
    await post(server.url, body);
    requests += 1;
    after = await server.ask('usage');
  }
  await server.stop();
  return { cpuMs: (after.cpuMs - before.cpuMs) / requests, peakMb: after.peakMb };
}

const usage = ({ cpuMs, peakMb }) => `${cpuMs.toFixed(0)} ms, ${peakMb.toFixed(0)} MB`;

function judged(ratio, bar) {
  if (ratio <= bar) return `${ratio.toFixed(1)}x`;
  process.exitCode = 1;
  return `${ratio.toFixed(1)}x, over ${bar}x`;
}

console.log('| Library | Body | Plain Express | Ours | CPU time | Peak memory | 1 MB against 100 kB |');
console.log('| --- | --- | --- | --- | --- | --- | --- |');
for (const library of picked(LIBRARIES)) {
  for (const name of picked(BODIES)) {
    const plain = await measure('plain', library, name, LIMIT);
    const ours = await measure('ours', library, name, LIMIT);
    const tenth = await measure('ours', library, name, LIMIT / 10);
    const ratios = [
      judged(ours.cpuMs / plain.cpuMs, MAX_OVER_PLAIN),
      judged(ours.peakMb / plain.peakMb, MAX_OVER_PLAIN),
      judged(Math.max(ours.cpuMs / tenth.cpuMs, ours.peakMb / tenth.peakMb), MAX_FOR_TENFOLD),
    ];
    // The garbage collector makes even `JSON.parse` grow faster than its input, so a miss is shown beside plain Express.
    if (ours.cpuMs / tenth.cpuMs > MAX_FOR_TENFOLD) {
      const plainTenth = await measure('plain', library, name, LIMIT / 10);
      ratios[2] += ` (plain Express: ${(plain.cpuMs / plainTenth.cpuMs).toFixed(1)}x)`;
    }
    console.log(`| ${[library, name, usage(plain), usage(ours), ...ratios].join(' | ')} |`);
  }
}
