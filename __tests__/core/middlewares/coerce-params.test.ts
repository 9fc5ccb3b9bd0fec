import express from 'express';
import { coerceParams, reply, restApi, toBool, toInt } from 'express-envelope';
import { apiWith, appWith, send, showError } from '../../support/http';

const show = (_req, res) => reply(res, res.locals.params);
const api = (spec, options) => apiWith({ '/x': [coerceParams(spec, options), show] }, {});

/** The value, `{ guess }` where it came with a warning, or the result code. */
function outcome({ body }) {
  if (body.resultCode) return body.resultCode;
  if (!body.warnings) return body.payload.v;
  expect(body.warnings).toEqual([
    { code: 901, text: expect.stringMatching(`^v .* read as ${body.payload.v}$`) },
  ]);
  return { guess: body.payload.v };
}

const REFUSED = 'FOSSIL-3001';

test.each([
  ...['1', '9', 't', 'T', 'true', 'TRUE'].map((text) => ['bool', text, true, true]),
  ...['0', 'f', 'F', 'false', 'False'].map((text) => ['bool', text, false, false]),
  ['bool', 'yes', { guess: false }, true],
  ['bool', 'ON', { guess: false }, true],
  ['bool', 'no', { guess: false }, false],
  ['bool', 'off', { guess: false }, false],
  ['bool', 'tomato', { guess: true }, REFUSED],
  ['bool', '01', { guess: false }, REFUSED],
  ['bool', '', { guess: false }, REFUSED],
  ['int', '-12', -12, -12],
  ['int', '+010', 10, 10],
  ['int', '-0', 0, 0],
  ['int', '123abc', { guess: 123 }, REFUSED],
  ['int', 'abc', { guess: 0 }, REFUSED],
  ['int', '2.9', { guess: 2 }, REFUSED],
  ['int', '1e3', { guess: 1 }, REFUSED],
  ['int', '', undefined, undefined],
  ['int', '9007199254740991', 2 ** 53 - 1, 2 ** 53 - 1],
  ['int', '-9007199254740993', REFUSED, REFUSED],
  ['number', '-.5e2', -50, -50],
  ['number', '6.02e23', 6.02e23, 6.02e23],
  ['number', '', undefined, undefined],
  ...['1,5', '0x10', 'Infinity', '1e999', '+', '9007199254740993'].map((text) => [
    'number',
    text,
    REFUSED,
    REFUSED,
  ]),
  ['string', '00501', '00501', '00501'],
  ['string', '', '', ''],
  ['string', 'a+b%2B%C3%A9=100%', 'a b+é=100%', 'a b+é=100%'],
  ['string', 'caf%E9', REFUSED, REFUSED],
  ['array', '[1]', REFUSED, REFUSED],
  ['object', '{}', REFUSED, REFUSED],
])('%s from ?v=%s is %j, and %j when strict', async (type, text, lenient, strict) => {
  expect(outcome(await send(api({ v: type }), `/json/x?v=${text}`))).toEqual(lenient);
  expect(outcome(await send(api({ v: type }, { strict: true }), `/json/x?v=${text}`))).toEqual(strict);
});

test.each([
  ['bool', 'false', false, false],
  ['bool', '0', false, false],
  ['bool', '"false"', { guess: true }, REFUSED],
  ['bool', '""', { guess: false }, REFUSED],
  ['bool', '[]', { guess: true }, REFUSED],
  ['bool', 'null', undefined, undefined],
  ['int', '-2.9', { guess: -2 }, REFUSED],
  ['int', '"7"', 7, 7],
  ['int', '"7 up"', { guess: 7 }, REFUSED],
  ['int', 'true', REFUSED, REFUSED],
  ['int', '9007199254740993', REFUSED, REFUSED],
  ['number', '1.5', 1.5, 1.5],
  ['number', '"1.5"', REFUSED, REFUSED],
  ['number', '1e999', REFUSED, REFUSED],
  ['number', '9007199254740993', REFUSED, REFUSED],
  ['string', '501', REFUSED, REFUSED],
  ['array', '[1]', [1], [1]],
  ['array', '{}', REFUSED, REFUSED],
  ['object', '{"a":1}', { a: 1 }, { a: 1 }],
  ['object', '[]', REFUSED, REFUSED],
])('%s from the JSON %s is %j, and %j when strict', async (type, json, lenient, strict) => {
  const request = { body: `{"payload":{"v":${json}}}` };
  expect(outcome(await send(api({ v: type }), '/json/x', request))).toEqual(lenient);
  expect(outcome(await send(api({ v: { type, strict: true } }), '/json/x', request))).toEqual(strict);
});

test('takes the route before the query before the payload, and only declared names', async () => {
  const params = coerceParams({
    a: 'int',
    b: 'int',
    c: 'int',
    d: { type: 'int', alias: 'n' },
    toString: 'string',
  });
  const json = { payload: { a: 3, b: 3, c: 3, d: 3, other: 3 } };
  const { body } = await send(apiWith({ '/:a': [params, show] }), '/json/1?a=2&b=2&c=&n=2&more=2', { json });
  expect(body.payload).toEqual({ a: 1, b: 2, c: 3, d: 2 });
});

test('reads a wildcard as one string on both Express versions', async () => {
  const pattern = EXPRESS_MAJOR === 4 ? '/:path(*)' : '/*path';
  const { body } = await send(apiWith({ [pattern]: [coerceParams({ path: 'string' }), show] }), '/json/a/b');
  expect(body.payload).toEqual({ path: 'a/b' });
});

test('gives each request its own copy of a default', async () => {
  const grow = (_req, res) => reply(res, res.locals.params.tags.push('x'));
  const app = apiWith({ '/x': [coerceParams({ tags: { type: 'array', default: [] } }), grow] });
  await send(app, '/json/x');
  expect((await send(app, '/json/x')).body.payload).toBe(1);
});

test('answers 3002 when names are only missing', async () => {
  const app = api({ a: { type: 'int', required: true }, b: { type: 'string', required: true } });
  expect((await send(app, '/json/x?a=', { json: { payload: { b: null } } })).body).toMatchObject({
    resultCode: 'FOSSIL-3002',
    resultText: 'Missing parameters (a: is required; b: is required)',
  });
});

test('reports all failures together', async () => {
  const app = api({
    a: { type: 'int', required: true },
    b: { type: 'int', min: 1 },
    c: { type: 'number', max: 1 },
    d: { type: 'string', min: 2 },
    e: { type: 'array', max: 0 },
    f: { type: 'string', oneOf: ['asc', 'desc'] },
    g: { type: 'int', min: 1, max: 1 },
  });
  const { body } = await send(app, '/json/x?b=0&c=1.5&d=x&f=up&g=1', { json: { payload: { e: [1] } } });
  expect(body.resultCode).toBe(REFUSED);
  expect(body.issues.map(({ path, rule }) => `${path} ${rule}`)).toEqual([
    'a required',
    'b less_than_threshold',
    'c greater_than_threshold',
    'd too_short',
    'e too_long',
    'f not_included',
  ]);
});

test('does not pass over a payload that it cannot read', async () => {
  const twiceEncoded = await send(api({ v: 'int' }), '/json/x', { json: { payload: '{"v":1}' } });
  expect(twiceEncoded.body.warnings).toEqual([{ code: 904, text: expect.stringContaining('is a string') }]);

  const rest = apiWith({ '/x': [coerceParams({ v: 'int' }), show] }, { requestEnvelope: false });
  expect((await send(rest, '/json/x', { body: '{"v":1,}', type: 'text/plain' })).body.resultCode).toBe(
    'FOSSIL-1101',
  );
});

describe('alone', () => {
  const plain = (_req, res) => res.json(res.locals.params);
  const parsers = [express.json(), express.urlencoded({ extended: false })];
  const app = appWith(parsers, coerceParams({ n: { type: 'int', max: 9 }, on: 'bool' }), plain, showError);

  test("reads the app's own JSON body, and a form by the rules for text", async () => {
    expect((await send(app, '/', { json: { n: 1, on: true } })).body).toEqual({ n: 1, on: true });
    const form = { body: 'n=2&on=false', type: 'application/x-www-form-urlencoded' };
    expect((await send(app, '/', form)).body).toEqual({ n: 2, on: false });
  });

  test("hands the app's error handler a 400 that names the parameter", async () => {
    expect(await send(app, '/?n=10')).toMatchObject({
      status: 400,
      body: { message: 'Invalid parameters (n: must be at most 9)' },
    });
  });
});

test('toBool and toInt apply the rules for text', () => {
  expect(['1', 'true', 'yes', '0', ''].map((text) => toBool(text))).toEqual([
    true,
    true,
    false,
    false,
    false,
  ]);
  expect(['123abc', 'abc', ' -4', '0x2', '', '-0'].map((text) => toInt(text))).toEqual([123, 0, -4, 0, 0, 0]);
  expect(() => toInt('9007199254740993')).toThrow(expect.objectContaining({ code: 3001 }));
});

test.each([
  ['int', 0],
  ['bool', false],
  ['string', ''],
])('an absent %s gets its default of %j', async (type, fallback) => {
  const { body } = await send(api({ v: { type, default: fallback } }), '/json/x');
  expect(body.payload).toEqual({ v: fallback });
});

test("a handler's change deep inside a default does not reach the next request", async () => {
  const addTag = (_req, res, next) => next(void res.locals.params.filter.tags.push('seen'));
  const app = appWith(coerceParams({ filter: { type: 'object', default: { tags: [] } } }), addTag, show);
  await send(app, '/');
  expect((await send(app, '/')).body.payload).toEqual({ filter: { tags: ['seen'] } });
});

test.each([
  ['nothing', coerceParams({ v: 'int' }), { code: 3001 }],
  ['the middleware', coerceParams({ v: 'int' }, { strict: false }), { v: 3 }],
  ['the parameter', coerceParams({ v: { type: 'int', strict: false } }, { strict: true }), { v: 3 }],
])(
  'under restApi, with strict: false on %s, a doubtful value is rejected or guessed at',
  async (_where, params, expected) => {
    const { before, after } = restApi();
    expect((await send(appWith(before, params, show, after), '/?v=3rd')).body).toMatchObject(expected);
  },
);
