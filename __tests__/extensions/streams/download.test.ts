import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { get } from 'node:http';
import { connect } from 'node:net';
import { PassThrough, Readable, Stream, Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import compression from 'compression';
import express from 'express';
import { deadline, errors, respond, restApi, streamProgress } from 'express-envelope';
import { drain, gate, logged, send, serve } from '../../support/http';

function appOf(handler, use = []) {
  const api = restApi();
  return express().use(api.before).get('/x', respond({ use }, handler)).use(api.after);
}
const asCsv = (make) => (_req, res) => make(res.attachment('rows.csv'));

async function opened(app, headers = {}) {
  const [response] = await once(
    get(`${await serve(app)}/x`, { headers }).on('error', () => {}),
    'response',
  );
  return response.on('error', () => {});
}

/** A stream of the kind that came before Node's `Readable`. */
function oldStream() {
  const stream = Object.assign(new Stream(), { readable: true });
  setImmediate(() => (stream.emit('data', 'a,b'), stream.emit('end')));
  return stream;
}

/** A stream of another library, as archiver's is: it behaves as Node's own does, but has another class. */
function foreign(stream) {
  const facade = new Stream();
  for (const name of ['on', 'once', 'removeListener', 'pipe', 'pause', 'resume', 'destroy'])
    facade[name] = stream[name].bind(stream);
  return Object.defineProperty(facade, 'destroyed', { get: () => stream.destroyed });
}

/** A source that gives one piece and then waits, and a promise for its being closed. */
const ENDLESS = {
  'a Node stream': (onClose) => {
    const stream = new PassThrough().on('close', onClose);
    stream.write('a');
    return stream;
  },
  "another library's stream": (onClose) => foreign(ENDLESS['a Node stream'](onClose)),
  'a web stream': (cancel) =>
    new ReadableStream({ start: (queue) => queue.enqueue(Buffer.from('a')), cancel }),
};

test.each([
  ['a Node stream', () => Readable.from(['a,', '', Buffer.from('b')])],
  ['an old Node stream', oldStream],
  ["another library's stream", () => foreign(Readable.from(['a', ',', 'b']))],
  ["another library's paused stream", () => foreign(Readable.from(['a,b']).pause())],
  ['a web stream', () => new Response('a,b').body],
  ['a web stream of strings', () => new Response('a,b').body.pipeThrough(new TextDecoderStream())],
  ['an ArrayBuffer', () => new TextEncoder().encode('a,b').buffer],
  ['a Blob of another type', () => new Blob(['a,b'], { type: 'text/plain' })],
])('%s is sent as it is, under the type that the handler set', async (_what, make) => {
  const { headers, ...response } = await send(appOf(asCsv(make)), '/x');
  expect([response.text, headers['content-type'], headers['x-content-type-options']]).toEqual([
    'a,b',
    'text/csv; charset=utf-8',
    'nosniff',
  ]);
});

test.each([
  [new Blob(['a,b'], { type: 'text/csv' }), 'text/csv'],
  [new File(['a,b'], 'rows'), 'application/octet-stream'],
])('a Blob has its own type and length (%#)', async (blob, type) => {
  const { headers } = await send(
    appOf(() => blob),
    '/x',
  );
  expect([headers['content-type'], headers['content-length']]).toEqual([type, '3']);
});

test("another library's stream is sent whole, although it closes before its last piece is written", async () => {
  const pieces = ['a'.repeat(100_000), 'b'];
  const response = await send(appOf(asCsv(() => foreign(Readable.from(pieces)))), '/x');
  expect(response.text).toBe(pieces.join(''));
});

test('a long stream passes compression', async () => {
  const rows = Array.from({ length: 300 }, (_row, index) => `${index}`.padEnd(1000));
  const app = express().use(compression(), appOf(asCsv(() => Readable.from(rows))));
  const bytes = Buffer.concat(await (await opened(app, { 'accept-encoding': 'gzip' })).toArray());
  expect(gunzipSync(bytes).toString()).toBe(rows.join(''));
});

test('a stream of objects is an ordinary error under compression too', async () => {
  const app = appOf(
    asCsv(() => Readable.from([{ id: 1 }])),
    [compression()],
  );
  expect((await send(app, '/x')).status).toBe(500);
  expect(logged()).toContain('must give strings or bytes');
});

test('a stream without a type is a server error that names the fix, and is closed', async () => {
  const stream = new PassThrough();
  expect([
    (
      await send(
        appOf(() => stream),
        '/x',
      )
    ).status,
    stream.destroyed,
  ]).toEqual([500, true]);
  expect(logged()).toContain('after res.type()');
});

test.each([
  ['a missing file', () => createReadStream('/no/such/file'), 500],
  [
    'an error of the app',
    () =>
      new Readable({
        read() {
          this.destroy(errors.Gone());
        },
      }),
    410,
  ],
  ['a stream of objects', () => Readable.from([{ id: 1 }]), 500],
  ['a stream that was closed', () => new PassThrough().destroy(), 500],
  [
    "another library's stream that was closed",
    async () => {
      const stream = new PassThrough().destroy();
      await drain();
      return foreign(stream);
    },
    500,
  ],
  ['a stream that cannot be read', () => new Writable(), 500],
  [
    'a stream longer than its Content-Length',
    (res) => (res.set('Content-Length', '2'), Readable.from(['éa'])),
    500,
  ],
  ['a web stream that fails', () => new ReadableStream({ pull: (queue) => queue.error(errors.Gone()) }), 410],
  [
    'a web stream that is locked',
    () => ((stream) => (stream.getReader(), stream))(new ReadableStream()),
    500,
  ],
])('%s fails before its first byte, as an ordinary error', async (_what, make, status) => {
  const response = await send(appOf(asCsv(make)), '/x');
  expect([response.body.status, response.headers['content-disposition']]).toEqual([status, undefined]);
});

describe('a failure after the first byte', () => {
  function failingLater() {
    const source = new PassThrough();
    source.write('a');
    return {
      app: appOf(asCsv(() => source)),
      fail: () => source.destroy(new Error('Lost mysql://app:s3cret@db')),
    };
  }

  test('breaks the connection off, and is logged once', async () => {
    const { app, fail } = failingLater();
    const response = await opened(app);
    fail();
    await expect(text(response)).rejects.toThrow('aborted');
    expect([console.error.mock.calls.length, /Lost/.test(logged()), /s3cret/.test(logged())]).toEqual([
      1,
      true,
      false,
    ]);
  });

  test.each([
    [
      'a 4xx',
      (source) => source.destroy(errors.Conflict('The report has changed')),
      'The report has changed',
    ],
    ['too few bytes', (source) => source.end('b'), 'Content-Length is 3, but the stream has 2 bytes'],
    ['too many bytes', (source) => source.end('bcd'), 'Content-Length is 3, but the stream has more bytes'],
    [
      'a piece after the one that completes the length',
      (source) => source.write('bc', () => setImmediate(() => source.end('d'))),
      'Content-Length is 3, but the stream has more bytes',
    ],
  ])('is logged for %s too', async (_what, spoil, message) => {
    const source = new PassThrough();
    source.write('a');
    const response = await opened(appOf(asCsv((res) => (res.set('Content-Length', '3'), source))));
    spoil(source);
    await expect(text(response)).rejects.toThrow('aborted');
    expect(logged()).toContain(message);
  });

  test('resets the connection of HTTP/1.0, where closing would mean success', async () => {
    const { app, fail } = failingLater();
    const socket = connect(new URL(await serve(app)).port, '127.0.0.1').once('data', fail);
    socket.write('GET /x HTTP/1.0\r\n\r\n');
    expect((await once(socket, 'error'))[0].code).toBe('ECONNRESET');
  });
});

describe.each(Object.entries(ENDLESS))('%s is closed', (_what, make) => {
  let closed;
  beforeEach(() => (closed = gate()));
  const source = () => make(closed.open);

  test('by a disconnect, with nothing in the log', async () => {
    (await opened(appOf(asCsv(source)))).destroy();
    await closed.opened;
    await drain();
    expect(logged()).toBe('');
  });

  test('by a disconnect before the handler returns it', async () => {
    const started = gate();
    const app = appOf(asCsv((res) => (started.open(), once(res, 'close').then(source))));
    const request = get(`${await serve(app)}/x`).on('error', () => {});
    await started.opened;
    request.destroy();
    await closed.opened;
    expect(logged()).toBe('');
  });

  test('by HEAD', async () => {
    const { headers } = await send(appOf(asCsv(source)), '/x', { method: 'HEAD' });
    await closed.opened;
    expect(headers['content-type']).toBe('text/csv; charset=utf-8');
  });

  test('by a deadline, which breaks the connection off', async () => {
    let abort;
    const late = (_req, res, next) => {
      // The deadline's timer is stopped until the first byte has arrived.
      jest.spyOn(globalThis, 'setTimeout').mockImplementationOnce((callback) => void (abort = callback));
      deadline(1)(_req, res, next);
    };
    const response = await opened(appOf(asCsv(source), [late]));
    abort();
    await expect(text(response)).rejects.toThrow('aborted');
    await closed.opened;
    expect(logged()).toContain('1105');
  });

  test('by a deadline before the handler returns it', async () => {
    const app = appOf(
      asCsv((res) => once(res, 'finish').then(source)),
      [deadline(1)],
    );
    expect((await send(app, '/x')).status).toBe(504);
    await closed.opened;
  });
});

test('a deadline before the first byte is an ordinary error, and closes the source', async () => {
  const source = new PassThrough();
  expect(
    (
      await send(
        appOf(
          asCsv(() => source),
          [deadline(1)],
        ),
        '/x',
      )
    ).status,
  ).toBe(504);
  await drain();
  expect([source.destroyed, console.error.mock.calls.length]).toEqual([true, 1]);
});

test('streamProgress runs no step for HEAD', async () => {
  const run = jest.fn();
  const app = appOf((_req, res) => streamProgress(res, { event: 'save', steps: [{ action: 'write', run }] }));
  const { headers } = await send(app, '/x', { method: 'HEAD' });
  expect([headers['content-type'], run.mock.calls]).toEqual(['application/x-ndjson; charset=utf-8', []]);
});
