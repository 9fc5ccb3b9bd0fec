import express from 'express';
import {
  coerceParams,
  envelope,
  mergeEnvelope,
  respond,
  restApi,
  sniffJson,
  validateParams,
  validateRequest,
} from 'express-envelope';
import serverless from 'serverless-http';
import { z } from 'zod';
import { appWith, form, hinted, send, serve, showError } from '../../support/http';

const echo = respond((req) => ({ got: req.body }));
const rest = (above, handlers, options = {}) => {
  const api = restApi(options);
  return express().use(above).use('/api', api.before, handlers, api.after);
};
const pass = (_req, _res, next) => next();
const Note = z.object({ text: z.string() });
const json = { text: 'Milk' };

describe.each([[{ shop: 7 }], ['a string'], [[]], [null]])(
  'after a middleware has put %j in req.body',
  (value) => {
    const writing = (req, _res, next) => next(void (req.body = value));

    test.each([{}, { 'Transfer-Encoding': 'chunked' }])(
      'sniffJson reads the stream, with %j',
      async (headers) => {
        const url = await serve(rest(writing, echo));
        const text = JSON.stringify(json);
        const body = headers['Transfer-Encoding'] ? new Blob([text]).stream() : text;
        const init = {
          method: 'POST',
          body,
          duplex: 'half',
          headers: { 'Content-Type': 'application/json' },
        };
        expect(await (await fetch(`${url}/api`, init)).json()).toEqual({ got: json });
      },
    );

    test('a body that nobody has read is a 415', async () => {
      const app = appWith(writing, validateRequest({ body: z.any() }), echo, showError);
      expect((await send(app, '/', { json })).status).toBe(415);
    });
  },
);

test.each(['text/plain', 'text/csv', 'image/png'])(
  'beside an unread body of %s, the body is what the app has put in req.body',
  async (type) => {
    const naming = (req, _res, next) => next(void (req.body = json));
    const app = rest(pass, [naming, validateRequest({ body: Note }), echo]);
    expect((await send(app, '/api', { body: 'abc', type })).body).toEqual({ got: json });
  },
);

test('a value that a host has parsed into req.body is the body', async () => {
  const app = appWith(validateRequest({ body: Note }), (_req, res) => res.json(res.locals.body));
  const handler = serverless(app, { request: (req, event) => void (req.body = JSON.parse(event.body)) });
  const event = {
    httpMethod: 'POST',
    path: '/',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(json),
  };
  expect(JSON.parse((await handler(event, {})).body)).toEqual(json);
});

test.each([
  ['/api/large', { limit: '2mb' }, {}, 1_100_000, 200],
  ['/api/small', { limit: '2mb' }, {}, 1_100_000, 413],
  ['/api/large', { limit: 500 }, { limit: 50 }, 100, 200],
  ['/api/small', { limit: 500 }, { limit: 50 }, 100, 413],
  ['/api/large', {}, { limit: 50 }, 100, 413],
  ['/api/large/thumb', { limit: 500 }, {}, 100, 413],
])(
  '%s, with %j for /api/large and %j for the preset, meets %i bytes with %i',
  async (path, own, preset, size, status) => {
    const above = express.Router().use('/api/large', sniffJson(own));
    const routes = express
      .Router()
      .post('/large/thumb', sniffJson({ limit: 10 }))
      .use(respond(() => 1));
    expect((await send(rest(above, routes, preset), path, { json: 'x'.repeat(size) })).status).toBe(status);
  },
);

test('a larger maxDepth above the preset holds too', async () => {
  const body = '['.repeat(150) + ']'.repeat(150);
  expect(
    (
      await send(
        rest(
          sniffJson({ maxDepth: 200 }),
          respond(() => 1),
        ),
        '/api',
        { body },
      )
    ).status,
  ).toBe(200);
});

describe('a verified body of another type than JSON', () => {
  const verified = sniffJson({ types: ['*/*'], verify: (_req, _res, bytes) => !bytes.includes('forged') });

  test.each([
    [form('n=1&tag=a+b&tag=%C3%A9'), { n: '1', tag: ['a b', 'é'] }],
    [form('{"n":1}'), { n: 1 }],
    [{ body: '<a/>', type: 'application/xml' }, Buffer.from('<a/>').toJSON()],
    [{ body: [0, 255], type: 'application/octet-stream' }, Buffer.from([0, 255]).toJSON()],
    [form('n=forged'), 403],
    [form('{"n":'), 400],
    [form('__proto__=1'), 400],
    [{ body: 'n=1' }, 400],
  ])('%j gives %j', async (request, expected) => {
    const app = rest(pass, [verified, express.urlencoded({ extended: false }), echo]);
    const { status, body } = await send(app, '/api', request);
    expect(body.got ?? status).toEqual(expected);
  });

  test('is a form to a validator', async () => {
    const handlers = [
      validateRequest({ body: z.object({ n: z.int() }) }),
      respond((_req, res) => res.locals.body),
    ];
    expect((await send(rest(verified, handlers), '/api', form('n=1'))).body).toEqual({ n: 1 });
  });
});

test.each([
  ['no parser', pass, validateRequest({ body: Note }), 415],
  ['no parser', pass, validateRequest({ body: Note.optional() }), 415],
  ['express.json', express.json(), validateRequest({ body: Note }), 200],
  ['no parser', pass, validateRequest({ query: Note.partial() }), 200],
  ['no parser', pass, validateParams(Note.partial()), 200],
])("a GET's body behind %s (%#)", async (_name, parser, validator, expected) => {
  const { status, headers } = await send(rest(parser, [validator, echo]), '/api', { json, method: 'GET' });
  expect([status, headers['x-envelope-warnings']]).toEqual([expected, undefined]);
});

test('a form is told from JSON by the start of a long name', async () => {
  const app = rest(express.urlencoded({ extended: false }), [validateRequest({ body: z.any() }), echo]);
  const spaces = '+'.repeat(40_000);
  expect((await send(app, '/api', form(`${spaces}=1`))).status).toBe(200);
  expect((await send(app, '/api', form(`${spaces}[${spaces}{"a":1}]`))).status).toBe(415);
});

describe('a validator above mergeEnvelope', () => {
  const optional = coerceParams({ size: 'int' });
  const required = validateParams(z.object({ size: z.int() }));

  test.each([
    ['misses an optional name', [sniffJson(), optional, mergeEnvelope()], '', 1],
    ['misses a required name', [sniffJson(), required, mergeEnvelope()], '', 1],
    ['finds the body unread', [optional, mergeEnvelope()], '', 1],
    ['stands above the preset', [express.json(), optional, envelope().before], '', 1],
    ['finds its name in the query', [sniffJson(), required, mergeEnvelope()], '?size=1', 0],
    ['wants other names', [sniffJson(), coerceParams({ debug: 'bool' }), mergeEnvelope()], '', 0],
    ['has no mergeEnvelope below it', [sniffJson(), required], '', 0],
    ['stands below it after all', [mergeEnvelope(), required], '', 0],
  ])('that %s is logged accordingly', async (_title, handlers, query, lines) => {
    const app = appWith(handlers, (_req, res) => res.end(), showError);
    for (const size of [1, 2]) await send(app, `/${query}`, { json: { payload: { size } } });
    expect(hinted().filter((line) => line.includes('mergeEnvelope stands below'))).toHaveLength(lines);
  });
});
