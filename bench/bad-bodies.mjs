// What the largest bad body costs, against plain Express with the same schema. It fails if a bar is missed.
// Arguments pick libraries or bodies, and --flood sends a run of such bodies in place of one:
// node bench/bad-bodies.mjs 'Zod 4' 'long keys' --flood
import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { BODIES, LIBRARIES } from './bad-body-cases.mjs';
import { median, startServer } from './child.mjs';

const LIMIT = 1_000_000;
const MAX_OVER_PLAIN = 3;
const MAX_FOR_TENFOLD = 12;

const isFlood = process.argv.includes('--flood');

/** Each round has new servers, and measures both sides at both sizes, so that a slow minute hits all four. */
const ROUNDS = isFlood ? 3 : 7;

/** A flood goes on until it has used this much CPU time. */
const FLOOD_MS = 1000;

function picked(table) {
  const names = Object.keys(table).filter((name) => process.argv.includes(name));
  return names.length > 0 ? names : Object.keys(table);
}

async function post(server, body, times = 1) {
  for (let sent = 0; sent < times; sent += 1) {
    const headers = { 'Content-Type': 'application/json' };
    const response = await fetch(server.url, { method: 'POST', headers, body });
    assert.equal(response.status, 400, await response.text());
  }
}

/** Small bodies come first, so that the large one does not pay for loading code or for preparing the schema. */
async function costOfOne(server, name, bytes) {
  await post(server, BODIES[name](1000), 50);
  // V8 goes on compiling in the background, and that would count too.
  await setTimeout(100);
  const before = await server.ask('usage');
  await post(server, BODIES[name](bytes));
  const { cpuMs, peakMb } = await server.ask('usage');
  return { cpuMs: cpuMs - before.cpuMs, peakMb };
}

/** Bodies of either size are sent a megabyte at a time. The first megabyte warms the server up. */
async function costInFlood(server, name, bytes) {
  const body = BODIES[name](bytes);
  const perMegabyte = LIMIT / bytes;
  await post(server, body, perMegabyte);
  const before = await server.ask('usage');
  let after = before;
  let requests = 0;
  while (after.cpuMs - before.cpuMs < FLOOD_MS) {
    await post(server, body, perMegabyte);
    requests += perMegabyte;
    after = await server.ask('usage');
  }
  return { cpuMs: (after.cpuMs - before.cpuMs) / requests, peakMb: after.peakMb };
}

/** A new server's CPU time for a request, and the peak of its resident memory. */
async function measure(side, library, name, bytes) {
  const server = await startServer('serve-bad-bodies.mjs', [side, library, name]);
  const cost = await (isFlood ? costInFlood : costOfOne)(server, name, bytes);
  await server.stop();
  return cost;
}

async function measureRound(library, name) {
  return {
    plain: await measure('plain', library, name, LIMIT),
    ours: await measure('ours', library, name, LIMIT),
    plainTenth: await measure('plain', library, name, LIMIT / 10),
    oursTenth: await measure('ours', library, name, LIMIT / 10),
  };
}

function medianCost(rounds, key) {
  const costs = rounds.map((round) => round[key]);
  return {
    cpuMs: median(costs.map(({ cpuMs }) => cpuMs)),
    peakMb: median(costs.map(({ peakMb }) => peakMb)),
  };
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
  const rounds = [];
  while (rounds.length < ROUNDS) rounds.push(await measureRound(library, name));
  const plain = medianCost(rounds, 'plain');
  const ours = medianCost(rounds, 'ours');
  return [
    usage(plain),
    usage(ours),
    judged(ours.cpuMs / plain.cpuMs, MAX_OVER_PLAIN),
    judged(ours.peakMb / plain.peakMb, MAX_OVER_PLAIN),
    `${growth(medianCost(rounds, 'plainTenth'), plain).toFixed(1)}x`,
    judged(growth(medianCost(rounds, 'oursTenth'), ours), MAX_FOR_TENFOLD),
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
