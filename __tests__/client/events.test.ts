import { once } from 'node:events';
import express from 'express';
import { errors, problemFormat, respond, respondWithEvents } from 'express-envelope';
import { createClient } from 'express-envelope/client';
import { formats } from '../support/formats';
import { apiWith, gate, hinted, send, serve, throwing } from '../support/http';

const tick = (data) => ({ event: 'tick', data });
const byName = { format: problemFormat({ code: 'name' }) };

async function clientOf(handlers, serverOptions = byName, clientOptions = {}) {
  const url = `${await serve(apiWith({ '/x': handlers }, serverOptions))}/json`;
  return createClient({ url, ...clientOptions });
}

/** The events that a loop got, and the error that ended it. */
async function read(events) {
  const got = [];
  try {
    for await (const event of events) got.push(event);
    return { got };
  } catch (error) {
    return { got, error };
  }
}

/** Reads a body that arrives in exactly these pieces, which a socket would not promise. */
function readPieces(pieces) {
  const body = ReadableStream.from(pieces.map((piece) => Buffer.from(piece)));
  const fetch = async () => new Response(body, { headers: { 'Content-Type': 'text/event-stream' } });
  return read(createClient({ url: '/', fetch }).events('x'));
}
const eachByte = (text) => [...Buffer.from(text)].map((byte) => [byte]);

const failingAfterOne = (error) =>
  respondWithEvents(function* () {
    yield tick(1);
    throw error;
  });

test.each([
  [{}, {}, ['POST', 'text/event-stream']],
  [{ headers: { Accept: 'application/json' } }, { method: 'GET' }, ['GET', 'text/event-stream']],
  [{}, { headers: { accept: '*/*' } }, ['POST', '*/*']],
])('events takes what call takes: %j, %j', async (clientOptions, options, expected) => {
  const echo = respondWithEvents(function* (req) {
    yield tick([req.method, req.headers.accept]);
    yield tick(req.body?.payload ?? req.query);
  });
  const client = await clientOf(echo, byName, clientOptions);
  expect(await read(client.events('x', { a: 'b' }, options))).toEqual({
    got: [tick(expected), tick({ a: 'b' })],
  });
});

describe.each(Object.entries(formats))('in the format %s', (name, format) => {
  const issues = [{ path: ['title'], rule: 'required', message: 'Give a title' }];

  test.each([
    ['details', () => errors.Conflict('Cancelled', { details: { by: 'ada' } }), 409],
    ['issues', () => errors.InvalidArguments('Bad row', { issues }), 400],
    ['a temporary cause', () => errors.Overload(), 503],
  ])('an error with %s is the same before and in the stream', async (_title, make, status) => {
    const options = { requestId: 'r1' };
    const ordinary = await clientOf(respondWithEvents(throwing(make())), { format });
    const expected = await ordinary.call('x', {}, options).catch((error) => error);
    const early = await read(ordinary.events('x', {}, options));
    const late = await read((await clientOf(failingAfterOne(make()), { format })).events('x', {}, options));

    const factsOf = ({ name, code, text, details, issues, temporary }) => [
      name,
      code,
      text,
      details,
      issues,
      temporary,
    ];
    expect(expected.code).not.toBe('BadResponse');
    expect([early.got, factsOf(early.error), early.error.status]).toEqual([
      [],
      factsOf(expected),
      expected.status,
    ]);
    expect([late.got, factsOf(late.error)]).toEqual([[tick(1)], factsOf(expected)]);
    expect(late.error.status).toBe(name === 'problem' ? status : 200);
    // NethServer's format has the id in a header only.
    if (name !== 'nethServer') expect(late.error.requestId).toEqual(expect.any(String));
  });

  test('isError says that the error event has no name', async () => {
    const client = await clientOf(failingAfterOne(errors.Conflict()), { format });
    const { error } = await read(client.events('x'));
    expect(client.isError(error, error.code)).toBe(false);
    expect(hinted()).toEqual([expect.stringContaining("code: 'name'")]);
  });
});

test('isError knows an error event by its name', async () => {
  const client = await clientOf(failingAfterOne(errors.NotFound()));
  const { error } = await read(client.events('x'));
  expect([client.isError(error, 'NotFound'), client.isError(error, 'Conflict')]).toEqual([true, false]);
});

test('a response that is no stream is a BadResponse', async () => {
  const { error } = await read((await clientOf(respond(() => ({ a: 1 })))).events('x'));
  expect(error).toMatchObject({ code: 'BadResponse', details: { a: 1 } });
});

test('a temporary error is retried only until the stream opens', async () => {
  let runs = 0;
  const busy = respondWithEvents(function* () {
    runs += 1;
    if (runs > 1) yield tick(runs);
    throw errors.Overload();
  });
  const client = await clientOf(busy, byName, { retries: 5, retryDelay: 0 });
  const { got, error } = await read(client.events('x'));
  expect([got, error.code, runs]).toEqual([[tick(2)], 'Overload', 2]);
});

test.each(['break', 'abort', 'abort while waiting'])('%s closes the connection', async (way) => {
  const closed = gate();
  const client = await clientOf(
    respondWithEvents(async function* (_req, res) {
      yield tick(1);
      if (way !== 'abort while waiting') yield tick(2);
      await once(res.locals.signal, 'abort');
      closed.open();
    }),
  );
  const controller = new AbortController();
  const events = client.events('x', {}, { signal: controller.signal });
  await events.next();
  if (way === 'abort') controller.abort('enough');
  if (way === 'break') await events.return();
  const rest = read(events);
  if (way === 'abort while waiting') controller.abort('enough');
  expect(await rest).toEqual({ got: [], error: way === 'break' ? undefined : 'enough' });
  await closed.opened;
});

describe('a real stream', () => {
  const sent = [tick('é€😀'), { event: 'größe', data: { a: 'x\ny' }, id: '日' }];
  let bytes;
  beforeEach(async () => {
    const app = apiWith({ '/x': respondWithEvents(() => sent) });
    bytes = Buffer.from((await send(app, '/json/x')).text);
  });

  test('cut at any byte gives its whole events, and then StreamCutOff', async () => {
    const url = await serve(
      express().post('/:length', (req, res) => {
        res.type('text/event-stream').end(bytes.subarray(0, Number(req.params.length)));
      }),
    );
    for (let length = 0; length <= bytes.length; length += 1) {
      const { got, error } = await read(createClient({ url }).events(String(length)));
      const wholeEvents = bytes.subarray(0, length).toString().split('\n\n').length - 1;
      expect(got).toEqual(sent.slice(0, wholeEvents));
      expect(error?.code).toBe(length < bytes.length ? 'StreamCutOff' : undefined);
    }
  });

  test.each(['\n', '\r\n', '\r'])('with %j reads the same when split at any byte', async (lineBreak) => {
    const all = Buffer.from(bytes.toString().replaceAll('\n', lineBreak));
    for (let at = 0; at <= all.length; at += 1)
      expect(await readPieces([all.subarray(0, at), '', all.subarray(at)])).toEqual({ got: sent });
    expect(await readPieces(eachByte(all))).toEqual({ got: sent });
  });
});

test('a broken connection is the cause of StreamCutOff', async () => {
  let response;
  const client = await clientOf((_req, res) =>
    (response = res).type('text/event-stream').write('data: 1\n\n'),
  );
  const events = client.events('x');
  await events.next();
  response.destroy();
  expect((await read(events)).error).toMatchObject({ code: 'StreamCutOff', cause: { name: 'TypeError' } });
});

const message = (data, id) => ({ event: 'message', data, id });

test.each([
  ['a byte order mark', '\ufeffdata: 1\n\n', [message(1)]],
  ['comments and unknown fields', ':\n\n: data: 2\nretry: 5\nData: 3\ndata:1\n\n', [message(1)]],
  ['data on several lines', 'data: [1,\ndata\ndata: "a:b"]\n\n', [message([1, 'a:b'])]],
  ['a name with no data', 'event: end\n\ndata: 1\n\n', [message(1)]],
  ['only one space dropped', 'event:  a\ndata: null\n\n', [{ event: ' a', data: null }]],
  [
    'an id that lasts until the next',
    'id: 7\ndata: 1\n\nid: \0\ndata: 2\n\nid\ndata: 3\n\n',
    [message(1, '7'), message(2, '7'), message(3)],
  ],
])('events follows the standard: %s', async (_title, text, got) => {
  expect(await readPieces(eachByte(`${text}event: end\ndata\n\ndata: 9\n\n`))).toEqual({ got });
});

test.each([
  ['data: hello\n\n', 'hello'],
  ['event: error\ndata: {"oops":1}\n\n', { oops: 1 }],
  ['event: error\ndata: null\n\n', null],
])('%j is a BadResponse', async (text, details) => {
  expect((await readPieces([text])).error).toMatchObject({ code: 'BadResponse', details });
});
