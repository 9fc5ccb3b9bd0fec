import { once } from 'node:events';
import { get } from 'node:http';
import { PassThrough } from 'node:stream';
import compression from 'compression';
import express from 'express';
import {
  deadline,
  dumbDownErrors,
  envelope,
  errors,
  nethServerFormat,
  provide,
  respondWithEvents,
  restApi,
  serviceErrorFormat,
  writeEnvelope,
  writeErrors,
} from 'express-envelope';
import session from 'express-session';
import { z } from 'zod';
import { LIBRARIES } from '../../support/libraries';
import { drain, gate, logged, send, serve, throwing } from '../../support/http';

const events = { tick: z.object({ n: z.int() }) };
const tick = (n) => ({ event: 'tick', data: { n } });

function appOf(generate, description = { events }, api = restApi()) {
  return express().use(api.before).all('/x', respondWithEvents(description, generate)).use(api.after);
}

/** Each event as its name and its data. */
const eventsIn = (text) =>
  [...text.matchAll(/^event: (.*)\n(?:id: .*\n)?data: (.*)\n\n/gm)].map(([, name, json]) => [
    name,
    JSON.parse(json),
  ]);
const heard = async (app, path = '/x') => eventsIn((await send(app, path)).text);

/** Resolves when the headers have come, and leaves the reading to the test. */
async function opened(app, headers = {}) {
  const request = get(`${await serve(app)}/x`, { headers }).on('error', () => {});
  const [response] = await once(request, 'response');
  return response.on('error', () => {}).setEncoding('utf8');
}

const aborted = (res) => once(res.locals.signal, 'abort');

test('events have their names, ids and one line of data, and end with the event end', async () => {
  const app = appOf(
    async function* (_req, res) {
      yield { event: 'note', data: { text: `a\r\nb ${res.locals.who}`, hidden: 1 }, id: ' x' };
      yield { event: 'at', data: new Date(0), id: 7 };
    },
    {
      status: 201,
      use: [provide(() => ({ who: 'ada' }))],
      events: { note: z.object({ text: z.string() }), at: z.date() },
    },
  );
  const { status, headers, text } = await send(app, '/x');
  expect(text).toBe(
    'event: note\nid:  x\ndata: {"text":"a\\r\\nb ada"}\n\n' +
      'event: at\nid: 7\ndata: "1970-01-01T00:00:00.000Z"\n\n' +
      'event: end\ndata: {}\n\n',
  );
  expect([status, headers['content-type'], headers['x-accel-buffering']]).toEqual([
    201,
    'text/event-stream; charset=utf-8',
    'no',
  ]);
});

test.each([
  ['an array', () => [tick(1)]],
  [
    'a promise of a generator',
    async () =>
      (function* () {
        yield tick(1);
      })(),
  ],
])('the handler may return %s', async (_what, generate) => {
  expect(await heard(appOf(generate, {}))).toEqual([
    ['tick', { n: 1 }],
    ['end', {}],
  ]);
});

test("the app's json replacer runs once on the data", async () => {
  const app = appOf(() => [tick(1)]).set('json replacer', (key, value) => (key === 'n' ? value + 1 : value));
  expect((await heard(app))[0]).toEqual(['tick', { n: 2 }]);
});

test.each(Object.entries(LIBRARIES))('a schema of %s checks the data', async (_name, library) => {
  const app = appOf(() => [tick(1), tick('secret')], {
    events: { tick: library.object({ n: library.int }) },
  });
  expect(await heard(app)).toEqual([
    ['tick', { n: 1 }],
    ['error', expect.objectContaining({ status: 500 })],
  ]);
  expect(logged()).toMatch(/the event tick does not fit its schema at n/);
  expect(logged()).not.toContain('secret');
});

describe('an error', () => {
  const failing = (thrown) =>
    async function* () {
      yield tick(1);
      throw thrown;
    };

  test.each([
    [
      'a throw',
      () => {
        throw errors.Gone();
      },
      410,
    ],
    ['a result that has no events', () => ({ n: 1 }), 500],
    ['an event that does not fit', () => [tick('one')], 500],
  ])('before the first event, from %s, is an ordinary response', async (_what, generate, status) => {
    const response = await send(appOf(generate), '/x');
    expect([response.status, response.body.status]).toEqual([status, status]);
  });

  test.each([
    ['problem', () => restApi()],
    ['SetOps', () => restApi({ format: serviceErrorFormat() })],
    ['NethServer', () => restApi({ format: nethServerFormat() })],
    ['paranoid', () => restApi({ paranoia: 2 })],
    ['Fossil', () => envelope()],
  ])('after it has the body of an ordinary %s error', async (_format, makeApi) => {
    const error = errors.Conflict('Row 7 is locked', { details: { row: 7 } });
    const request = { headers: { 'x-request-id': 'r1' } };
    const ordinary = await send(
      appOf(() => Promise.reject(error), {}, makeApi()),
      '/x?indent=2',
      request,
    );
    const [, last, ...rest] = eventsIn(
      (await send(appOf(failing(error), {}, makeApi()), '/x?indent=2', request)).text,
    );
    const timeless = (body) => ({ ...body, timestamp: 0, procTimeMs: 0 });
    expect([last[0], timeless(last[1]), rest]).toEqual(['error', timeless(ordinary.body), []]);
  });

  test('reaches the paranoia and the hooks of a parent app, and is no script', async () => {
    const onError = jest.fn();
    const inner = express()
      .use(writeEnvelope({ jsonp: true }))
      .get('/x', respondWithEvents(failing(errors.Gone('payroll'))));
    const app = express().use(inner, dumbDownErrors({ paranoia: 3 }), writeErrors({ onError }));
    const [, [name, body]] = await heard(app, '/x?jsonp=f');
    expect([name, body.resultCode, onError.mock.calls.length]).toEqual(['error', 'FOSSIL-3000', 1]);
  });

  test.each([
    ['nothing', undefined, {}],
    ['details that JSON cannot hold', errors.Gone({ details: 1n }), {}],
    ['anything, when onError fails', errors.Gone(), { onError: () => JSON.parse('') }],
  ])('still ends the stream if it is %s', async (_what, thrown, options) => {
    expect((await heard(appOf(failing(thrown), {}, restApi(options))))[1]).toEqual([
      'error',
      expect.objectContaining({ code: 1103 }),
    ]);
  });

  test.each([
    [{ ...tick(2), id: 'a\rb' }, /id has a line break/],
    [{ ...tick(2), id: {} }, /id must be a string or a number/],
    [{ event: 'a\nevent: admin', data: 1 }, /name has a line break/],
    [{ event: 'end', data: 1 }, /reserved/],
    [{ data: 1 }, /needs a name/],
    [{ event: 'tick', data: 1n }, /BigInt/],
  ])('is raised for an event that cannot be sent, and the generator is closed (%#)', async (bad, message) => {
    const closed = gate();
    const app = appOf(async function* (_req, res) {
      try {
        yield* [tick(1), bad, tick(3)];
      } finally {
        closed.open(res.locals.signal.aborted);
      }
    }, {});
    expect([(await heard(app)).map(([name]) => name), await closed.opened]).toEqual([
      ['tick', 'error'],
      true,
    ]);
    expect(logged()).toMatch(message);
  });

  test('is raised for a name that has no schema', async () => {
    expect(
      (
        await send(
          appOf(() => [{ event: 'constructor', data: 1 }]),
          '/x',
        )
      ).status,
    ).toBe(500);
    expect(logged()).toContain('no schema for constructor');
  });
});

describe('the stream opens', () => {
  test.each([
    ['a bare yield', {}, true],
    ['the heartbeat', { heartbeat: 1 }, false],
  ])('at %s, so a later error is an event', async (_what, description, yields) => {
    const { open, opened: goOn } = gate();
    const response = await opened(
      appOf(async function* () {
        if (yields) yield;
        await goOn;
        throw errors.Gone();
      }, description),
    );
    open();
    const text = (await response.toArray()).join('');
    expect([response.statusCode, text.startsWith(':\n\n'), eventsIn(text)[0][0]]).toEqual([
      200,
      !yields,
      'error',
    ]);
  });

  test('at once behind compression', async () => {
    const app = appOf(async function* (_req, res) {
      yield tick(1);
      await aborted(res);
    });
    const response = await opened(express().use(compression({ threshold: 0 }), app), {
      'accept-encoding': 'gzip',
    });
    expect(eventsIn((await once(response, 'data'))[0])).toEqual([['tick', { n: 1 }]]);
  });

  test('not at all if the handler sends a response of its own', async () => {
    const app = appOf(async function* (_req, res) {
      res.status(204).end();
      yield tick(1);
    });
    expect([(await send(app, '/x')).status, logged()]).toEqual([204, '']);
  });

  test('for HEAD without running the generator', async () => {
    const generate = jest.fn();
    const { status, headers } = await send(appOf(generate), '/x', { method: 'HEAD' });
    expect([status, headers['content-type'], generate.mock.calls]).toEqual([
      200,
      'text/event-stream; charset=utf-8',
      [],
    ]);
  });
});

describe('a client that goes away', () => {
  test.each([
    ['yields again', async () => {}],
    ["fails in its library's own words", () => Promise.reject(new Error('Request was aborted.'))],
  ])('ends a generator that %s, with nothing in the log', async (_what, afterAbort) => {
    const closed = gate();
    const app = appOf(async function* (_req, res) {
      try {
        yield tick(1);
        await aborted(res).then(afterAbort);
        for (;;) yield tick(2);
      } finally {
        closed.open();
      }
    });
    (await opened(app)).destroy();
    await closed.opened;
    await drain();
    expect(logged()).toBe('');
  });

  test('ends the wait of a generator that it has held up', async () => {
    const [full, closed] = [gate(), gate()];
    let count = 0;
    const app = appOf(async function* (_req, res) {
      try {
        for (; count < 2000; count += 1) {
          if (count === 1) setImmediate(full.open, res);
          yield { event: 'text', data: 'x'.repeat(100_000) };
        }
      } finally {
        closed.open();
      }
    }, {});
    const response = await opened(app);
    expect((await full.opened).writableLength).toBeLessThan(300_000);
    response.destroy();
    await closed.opened;
    expect(count).toBeLessThan(2000);
  });

  test("does not hide a failure of the generator's own clean-up", async () => {
    const reported = gate();
    const generate = (_req, res) => ({
      [Symbol.asyncIterator]: () => ({
        next: () => (res.headersSent ? aborted(res) : { value: tick(1) }),
        return: () => Promise.reject(new Error('The lock is stuck')),
      }),
    });
    (await opened(appOf(generate, {}, restApi({ onError: reported.open })))).destroy();
    expect((await reported.opened).message).toBe('The lock is stuck');
  });
});

test.each([
  ['before the first event is an ordinary response', [], 504, []],
  ['after it is the last event', [tick(1)], 200, ['tick', 'error']],
])('a deadline %s, and ends the generator', async (_when, first, status, names) => {
  const closed = gate();
  const app = appOf(
    async function* (_req, res) {
      try {
        yield* first;
        await aborted(res);
        yield tick(2);
      } finally {
        closed.open();
      }
    },
    { use: [deadline(5)] },
  );
  const response = await send(app, '/x');
  await closed.opened;
  expect([response.status, eventsIn(response.text).map(([name]) => name)]).toEqual([status, names]);
  expect([response.text.includes('"code":1105'), console.error.mock.calls.length]).toEqual([true, 1]);
});

test.each([
  [{ events: z.int() }, /events must be an object with a schema for each name/],
  [{ events: { error: z.int() } }, /the name error is reserved/],
  [{ events: { 'a\nb': z.int() } }, /line break/],
  [{ returns: z.int() }, /unknown option "returns"/],
  [{ heartbeat: 0 }, /heartbeat must be an integer/],
])('a wrong description throws at start-up (%#)', (description, message) => {
  expect(() => respondWithEvents(description, () => [])).toThrow(message);
});

describe.each([
  ['alone', []],
  [
    'under express-session, which puts the end off',
    [session({ secret: 's', resave: false, saveUninitialized: true })],
  ],
])('%s, each event is sent once', (_where, use) => {
  test.each([
    ['the generator ends', () => {}, ['tick', 'tick', 'end']],
    ['it throws', throwing(errors.Conflict()), ['tick', 'error']],
    ['it ends the response itself', (res) => res.end(), ['tick']],
  ])('when %s', async (_when, act, names) => {
    function* generate(_req, res) {
      yield tick(1);
      act(res);
      yield tick(2);
    }
    expect((await heard(appOf(generate, { events, use }))).map(([name]) => name)).toEqual(names);
  });
});

test.each([
  [
    'a Node stream',
    (onClose) => {
      const stream = new PassThrough({ objectMode: true }).on('close', onClose);
      stream.write(tick(1));
      return stream;
    },
  ],
  ['a web stream', (cancel) => new ReadableStream({ start: (queue) => queue.enqueue(tick(1)), cancel })],
])('a disconnect closes %s of events that has fallen silent', async (_what, make) => {
  const closed = gate();
  const response = await opened(appOf(() => make(closed.open)));
  expect(eventsIn((await once(response, 'data'))[0])).toEqual([['tick', { n: 1 }]]);
  response.destroy();
  await closed.opened;
  await drain();
  expect(logged()).toBe('');
});

describe('a write that throws outside the generator is a server error', () => {
  /** Makes a method of `res` throw once, as middleware that wraps it may. */
  function breakOnce(res, method) {
    jest.spyOn(res, method).mockImplementationOnce(throwing(new Error('The hook broke')));
  }

  test('when a heartbeat sends the headers', async () => {
    async function* generate(_req, res) {
      breakOnce(res, 'writeHead');
      await once(res.locals.signal, 'abort');
      yield tick(1);
    }
    const { status, body } = await send(appOf(generate, { events, heartbeat: 1 }), '/x');
    expect([status, body.code, logged()]).toEqual([500, 1103, expect.stringContaining('The hook broke')]);
  });

  test('when the events of a tick go out', async () => {
    async function* generate(_req, res) {
      breakOnce(res, 'write');
      yield tick(1);
      await once(res.locals.signal, 'abort');
    }
    expect(await heard(appOf(generate))).toMatchObject([['error', { status: 500 }]]);
  });
});
