// The server of streams.mjs. It answers each message with what it holds at that moment.
import { once } from 'node:events';
import { createReadStream, openAsBlob } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import express from 'express';
import { respond, respondWithEvents, restApi } from 'express-envelope';
import { z } from 'zod';
import { listen } from './pages.mjs';

const [file] = process.argv.slice(2);
const Token = z.object({ index: z.int(), text: z.string() });

async function* tokens(req) {
  for (let index = 0; index < Number(req.query.count); index += 1) {
    yield { event: 'token', data: { index, text: 'lorem', cost: 1 } };
  }
}

async function handWrittenEvents(req, res) {
  res.writeHead(200, { 'Content-Type': 'text/event-stream' });
  for await (const { event, data } of tokens(req)) {
    const hasRoom = res.write(`event: ${event}\ndata: ${JSON.stringify(Token.parse(data))}\n\n`);
    if (!hasRoom) await once(res, 'drain');
  }
  res.end();
}

let runningGenerators = 0;
const openResponses = [];

/** Half of these wait for the signal, and half for a client that does not read. */
async function* endless(req, res) {
  runningGenerators += 1;
  openResponses.push(new WeakRef(res));
  try {
    yield;
    if (req.query.idle === 'true') await once(res.locals.signal, 'abort');
    for (;;) yield { event: 'text', data: 'x'.repeat(50_000) };
  } finally {
    runningGenerators -= 1;
  }
}

/** A gigabyte made of one buffer, so that the source leaves no garbage, and all growth is the library's or Node's. */
function* sameChunk() {
  const chunk = Buffer.alloc(64 * 1024);
  for (let count = 0; count < 16 * 1024; count += 1) yield chunk;
}

const download = (open) => respond((_req, res) => (res.type('bin'), open()));
const router = express
  .Router()
  .get(
    '/same-chunk',
    download(() => Readable.from(sameChunk())),
  )
  .get('/hand-written-file', (_req, res) => pipeline(createReadStream(file), res))
  .get(
    '/node-stream',
    download(() => createReadStream(file)),
  )
  .get(
    '/web-stream',
    download(() => Readable.toWeb(createReadStream(file), { strategy: { highWaterMark: 2 } })),
  )
  .get(
    '/blob',
    download(() => openAsBlob(file)),
  )
  .get('/hand-written-events', handWrittenEvents)
  .get('/events', respondWithEvents({ events: { token: Token } }, tokens))
  .get('/endless', respondWithEvents(endless));

/** A response that can still be reached holds its listeners, and one that cannot holds none. */
function leftovers() {
  globalThis.gc();
  return {
    timers: process.getActiveResourcesInfo().filter((name) => name === 'Timeout').length,
    generators: runningGenerators,
    responses: openResponses.filter((response) => response.deref()).length,
  };
}

function liveMemory() {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

const ANSWERS = { resident: process.memoryUsage.rss, live: liveMemory, leftovers };
const api = restApi();
process.send(await listen(express().use(api.before, router, api.after)));
process.on('message', (question) => process.send(ANSWERS[question]()));
process.on('disconnect', () => process.exit());
