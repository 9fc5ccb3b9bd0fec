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
  return `${ratio.toFixed(1)}x, over ${bar.toFixed(1)}x`;
}

/** How many times the CPU time or the memory grows, whichever grows more. */
const growth = (small, large) => Math.max(large.cpuMs / small.cpuMs, large.peakMb / small.peakMb);

async function compare(library, name) {
  const plain = await measure('plain', library, name, LIMIT);
  const ours = await measure('ours', library, name, LIMIT);
  const plainGrowth = growth(await measure('plain', library, name, LIMIT / 10), plain);
  const ourGrowth = growth(await measure('ours', library, name, LIMIT / 10), ours);
  return [
    usage(plain),
    usage(ours),
    judged(ours.cpuMs / plain.cpuMs, MAX_OVER_PLAIN),
    judged(ours.peakMb / plain.peakMb, MAX_OVER_PLAIN),
    `${plainGrowth.toFixed(1)}x`,
    judged(ourGrowth, MAX_FOR_TENFOLD),
  ];
}

const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);

const HEADINGS = [
  'Library',
  'Body',
  'Plain Express',
  'Ours',
  'CPU time',
  'Peak memory',
  '1 MB against 100 kB, plain Express',
  '1 MB against 100 kB, ours',
];
printRow(HEADINGS);
printRow(HEADINGS.map(() => '---'));
for (const library of picked(LIBRARIES)) {
  for (const name of picked(BODIES)) printRow([library, name, ...(await compare(library, name))]);
}
