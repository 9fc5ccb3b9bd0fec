// The memory of a long download, what dropped streams leave behind, and events a second. It fails if one misses its bar.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { mkdtempSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { median, startServer } from './child.mjs';

const MB = 1024 * 1024;
const FILE_SIZE = 1024 * MB;
const DROPPED_STREAMS = 2000;
const EVENT_COUNT = 200_000;

const folder = mkdtempSync(join(tmpdir(), 'express-envelope-'));
const file = join(folder, 'download');
process.on('exit', () => rmSync(folder, { recursive: true }));
writeFileSync(file, '');
truncateSync(file, FILE_SIZE);

const start = () => startServer('serve-streams.mjs', [file], ['--expose-gc']);
const open = async (url) => (await once(get(url), 'response'))[0];

function report(line, holds) {
  console.log(`${line}${holds ? '' : ' MISSES ITS BAR'}`);
  if (!holds) process.exitCode = 1;
}

/** How many megabytes the server grows by. The reader stalls for two seconds, and then for 10 ms after each megabyte. */
async function growthOfDownload(path, measure) {
  const server = await start();
  const before = await server.ask(measure);
  const response = await open(server.url + path);
  await pause(2000);
  let peak = await server.ask(measure);
  let received = 0;
  for await (const { length } of response) {
    received += length;
    if (received % MB >= length) continue;
    await pause(10);
    // Asking for the live memory collects garbage, which takes a while.
    if (received % (16 * MB) < length) peak = Math.max(peak, await server.ask(measure));
  }
  await server.stop();
  assert.equal(received, FILE_SIZE);
  return (peak - before) / MB;
}

/** A file's stream makes a new buffer for each chunk. V8 lets that garbage pile up to a fixed size, whoever sends it. */
async function measureDownloads() {
  const plain = await growthOfDownload('/same-chunk', 'resident');
  report(`1 GB without garbage: ${plain.toFixed(1)} MB resident (bar 30)`, plain < 30);
  for (const source of ['hand-written-file', 'node-stream', 'web-stream', 'blob']) {
    const live = await growthOfDownload(`/${source}`, 'live');
    const resident = await growthOfDownload(`/${source}`, 'resident');
    report(
      `1 GB file, ${source}: ${live.toFixed(1)} MB live (bar 30), ${resident.toFixed(1)} MB resident`,
      live < 30,
    );
  }
}

async function measureLeftovers() {
  const server = await start();
  for (let count = 0; count < DROPPED_STREAMS; count += 20) {
    const urls = Array.from(
      { length: 20 },
      (_item, index) => `${server.url}/endless?idle=${index % 2 === 0}`,
    );
    for (const response of await Promise.all(urls.map(open))) response.destroy();
  }
  await pause(1000);
  const left = await server.ask('leftovers');
  await server.stop();
  const isClean = Object.values(left).every((count) => count === 0);
  report(`${DROPPED_STREAMS} dropped streams leave ${JSON.stringify(left)} (bar 0)`, isClean);
}

async function eventRate(url) {
  const startedAt = performance.now();
  let tail = '';
  for await (const chunk of await open(`${url}?count=${EVENT_COUNT}`)) {
    tail = (tail + chunk.toString('latin1', Math.max(0, chunk.length - 200))).slice(-200);
  }
  assert.ok(tail.includes(`{"index":${EVENT_COUNT - 1},"text":"lorem"}`), tail);
  return EVENT_COUNT / ((performance.now() - startedAt) / 1000);
}

async function measureEvents() {
  const server = await start();
  const rounds = [];
  for (let round = 0; round < 10; round += 1) {
    rounds.push([
      await eventRate(`${server.url}/hand-written-events`),
      await eventRate(`${server.url}/events`),
    ]);
  }
  await server.stop();
  const warm = rounds.slice(1);
  const ratio = median(warm.map(([byHand, ours]) => ours / byHand));
  const byHand = Math.round(median(warm.map(([rate]) => rate)));
  report(`events a second: ${ratio.toFixed(2)}x of ${byHand} by hand (bar 0.9)`, ratio >= 0.9);
}

const measures = { downloads: measureDownloads, leftovers: measureLeftovers, events: measureEvents };
const chosen = process.argv.slice(2);
console.log(`Node ${process.version}`);
for (const name of chosen.length > 0 ? chosen : Object.keys(measures)) await measures[name]();
