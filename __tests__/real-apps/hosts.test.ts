import { once } from 'node:events';
import { createServer } from 'node:http';
import express from 'express';
import {
  coerceParams,
  deadline,
  dumbDownErrors,
  envelope,
  errors,
  nethServerFormat,
  reply,
  respond,
  restApi,
  serviceErrorFormat,
  validateParams,
  validateRequest,
  warn,
} from 'express-envelope';
import { createClient } from 'express-envelope/client';
import session from 'express-session';
import { createMocks } from 'node-mocks-http';
import serverless from 'serverless-http';
import { z } from 'zod';
import { drain, gate, logged, send, serve, showError, throwing } from '../support/http';

const rest = (handlers, api = restApi(), app = express()) => app.all('/x', api.before, handlers, api.after);
const locals = respond((_req, res) => ({ ...res.locals }));
const warningsOf = ({ headers }) =>
  JSON.parse(headers['x-envelope-warnings'] ?? '[]').map(({ code }) => code);

describe.each(['json', 'send', 'end'])('beside a neighbour that holds res.%s back', (method) => {
  const holding = (_req, res, next) => {
    const original = res[method];
    res[method] = (...args) => (void drain().then(() => original.apply(res, args)), res);
    next();
  };

  test.each([
    ['res.json', (_req, res) => void res.json({ a: 1 })],
    ['res.send', (_req, res) => void res.send({ a: 1 })],
    ['reply', (_req, res) => reply(res, { a: 1 })],
    ['its result', () => ({ a: 1 })],
  ])("a handler's answer through %s is sent", async (_name, handler) => {
    const { status, body } = await send(rest([holding, respond(handler)]), '/x');
    expect([status, body, logged()]).toEqual([200, { a: 1 }, '']);
  });
});

test.each(['app', 'express'])(
  'a send of that name on the prototype of the %s sees the answer',
  async (whose) => {
    const app = express();
    const [holder, stock] = [whose === 'app' ? app.response : express.response, express.response.send];
    holder.send = function send(body) {
      return stock.call(this.set('X-Seen', 'yes'), body);
    };
    const { headers } = await send(
      rest(
        respond(() => 1),
        restApi(),
        app,
      ),
      '/x',
    ).finally(() => (holder.send = stock));
    expect(headers['x-seen']).toBe('yes');
  },
);

test.each([
  ['application/geo+json', 'application/geo+json; charset=utf-8'],
  ['application/json; charset=latin1; version=2', 'application/json; version=2; charset=utf-8'],
  ['text/html', 'application/json; charset=utf-8'],
])('the type %s that a handler chose is sent as %s', async (chosen, sent) => {
  const handler = respond((_req, res) => (res.setHeader('Content-Type', chosen), 1));
  expect((await send(rest(handler, envelope()), '/x')).headers['content-type']).toBe(sent);
});

describe.each([
  ['res.write', (res) => (res.write('late'), res.end())],
  ['res.json', (res) => res.status(201).json('late')],
])('while a session is being saved, a late %s', (_name, write) => {
  /** A session middleware, and a handler that writes after the saving has begun and before it ends. */
  function writingDuringSave() {
    const [begun, written] = [gate(), gate()];
    const store = new session.MemoryStore();
    store.set = (_id, _data, done) => {
      begun.open();
      void written.opened.then(drain).then(() => done());
    };
    return {
      saving: session({ store, secret: 's', resave: false, saveUninitialized: true }),
      late: (_req, res) => void begun.opened.then(() => write(res)).finally(written.open),
    };
  }

  test('leaves a timeout whole', async () => {
    const { saving, late } = writingDuringSave();
    const { status, body } = await send(rest([saving, deadline(5), late]), '/x');
    expect([status, body.code]).toEqual([504, 1105]);
  });

  test('leaves an empty success whole', async () => {
    const { saving, late } = writingDuringSave();
    expect((await send(rest([saving, respond(late)], envelope()), '/x')).body.fossil).toBe('1');
  });
});

test('deadline alone answers with 504', async () => {
  expect(
    (
      await send(
        express().get('/', deadline(5), () => undefined),
        '/',
      )
    ).status,
  ).toBe(504);
});

test.each([envelope, restApi])(
  'HEAD is answered on a server that rejects a body for it (%#)',
  async (preset) => {
    const api = preset({ httpStatus: 'real' });
    const app = express()
      .use(api.before)
      .get(
        '/x',
        respond(() => 1),
      )
      .use(api.after);
    const server = createServer({ rejectNonStandardBodyWrites: true }, app).listen(0, '127.0.0.1');
    await once(server, 'listening');
    const head = (path) => send(`http://127.0.0.1:${server.address().port}`, path, { method: 'HEAD' });
    const answers = await Promise.all(['/x', '/nope'].map(head)).finally(() => server.close());
    expect([answers.map(({ status }) => status), logged()]).toEqual([[200, 404], '']);
  },
);

test("respond's status reaches a mock response", () => {
  const { req, res } = createMocks({ method: 'POST' });
  respond({ status: 201 }, () => 1)(req, res, jest.fn());
  expect(res.statusCode).toBe(201);
});

describe('under serverless-http', () => {
  const optional = validateRequest({ body: z.object({ n: z.int() }).optional() });
  const formType = { 'content-type': 'application/x-www-form-urlencoded' };
  const post = { httpMethod: 'POST' };

  test.each([
    [validateParams(z.object({ n: z.int() })), { queryStringParameters: { n: '2' } }, { params: { n: 2 } }],
    [optional, post, {}],
    [
      optional,
      { ...post, headers: { 'content-type': 'application/json' }, body: '{"n":1}' },
      { body: { n: 1 } },
    ],
    [optional, { ...post, headers: formType, body: 'n=1' }, expect.objectContaining({ status: 415 })],
    [
      [express.urlencoded({ extended: false }), optional],
      { ...post, headers: formType, body: 'n=1' },
      { body: { n: 1 } },
    ],
  ])('a request is read as on a server (%#)', async (reader, event, expected) => {
    const whole = { httpMethod: 'GET', path: '/x', headers: {}, requestContext: { identity: {} }, ...event };
    expect(JSON.parse((await serverless(rest([reader, locals]))(whole, {})).body)).toEqual(expected);
  });
});

test('bytes that express.raw has read reach a schema for bytes', async () => {
  const length = respond((_req, res) => res.locals.body.length);
  const app = rest([express.raw(), validateRequest({ body: z.instanceof(Buffer) }), length]);
  expect((await send(app, '/x', { body: 'abc', type: 'application/octet-stream' })).body).toBe(3);
});

describe.each([coerceParams({ n: 'int' }), validateParams(z.object({ n: z.int().optional() }))])(
  'reader %#',
  (reader) => {
    test.each([
      ['', 'application/json', [904]],
      ['', 'text/plain', [904]],
      ['?n=1', 'application/json', []],
      ['', 'image/png', []],
    ])('with the query "%s" and an unread %s has the warnings %j', async (query, type, codes) => {
      const app = express().post('/', reader, (_req, res) => res.json(1));
      expect(warningsOf(await send(app, `/${query}`, { body: '{"n":2}', type }))).toEqual(codes);
    });
  },
);

test.each([
  [[(_req, res) => res.json(1)], [7]],
  [[(_req, res) => reply(res)], []],
  [[throwing(errors.Denied()), showError], [7]],
  [[throwing(errors.Denied()), dumbDownErrors({ paranoia: 1 }), showError], []],
])('a warning is in the header unless the body has it or paranoia hides it (%#)', async (handlers, codes) => {
  const app = express().get('/', (_req, res, next) => next(warn(res, 7, 'Old')), handlers);
  expect(warningsOf(await send(app, '/'))).toEqual(codes);
});

test.each([
  [errors.InvalidArguments('Reserved'), { _base: ['invalid'] }],
  [errors.MissingArguments(), { _base: ['required'] }],
  [errors.Denied(), undefined],
])('strict SetOps gives %s the validation_errors %j', async (error, expected) => {
  const api = restApi({ format: serviceErrorFormat({ strict: true }) });
  expect((await send(rest(throwing(error), api), '/x')).body.validation_errors).toEqual(expected);
});

test.each([
  [validateRequest({ body: z.object({ a: z.string() }) }), 'InvalidInput'],
  [validateParams(z.object({ a: z.string() })), 'InvalidInput'],
  [coerceParams({ a: { type: 'string', required: true } }), 'InvalidInput'],
  [validateRequest({ query: z.object({ a: z.string() }) }), 'NotValid'],
])('strict NethServer names a POST without a body (%#)', async (reader, type) => {
  const api = restApi({ format: nethServerFormat({ strict: true }) });
  expect((await send(rest([reader, locals], api), '/x', { method: 'POST' })).body.type).toBe(type);
});

describe('the client', () => {
  const app = express()
    .get(
      '/users/@me',
      respond(() => 'me'),
    )
    .get(
      '/users/:id',
      respond((req) => req.params.id),
    );

  test.each([['@me', 'me'], ...['a:b,c', 'a/b?c#d', '100%', 'é '].map((id) => [id, id])])(
    'calls users/%s',
    async (id, expected) => {
      expect(
        await createClient({ url: await serve(app) }).call(['users', id], undefined, { method: 'GET' }),
      ).toBe(expected);
    },
  );

  test.each([new Map(), { a: [new Set()] }, new ReadableStream(), { a: Promise.resolve() }])(
    'refuses payload %#',
    async (payload) => {
      await expect(createClient({ url: await serve(app) }).call('x', payload)).rejects.toThrow(
        'turn it into plain data',
      );
    },
  );
});

test.each([
  [restApi, () => 1, ['send', 'end']],
  [restApi, () => undefined, ['end']],
  [restApi, throwing(errors.Denied()), ['end']],
  [envelope, () => 1, ['end']],
])(
  'the wrappers that see an answer are those that the manual names (%#)',
  async (preset, handler, expected) => {
    const seen = [];
    const app = express()
      .set('json spaces', 2)
      .use((_req, res, next) => {
        for (const name of ['json', 'send', 'end']) {
          const original = res[name];
          res[name] = (...args) => (seen.push(name), original.apply(res, args));
        }
        next();
      });
    const { text } = await send(rest(respond(handler), preset(), app), '/x');
    expect([seen, text.includes('\n')]).toEqual([expected, false]);
  },
);
