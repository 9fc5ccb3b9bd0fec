import { errors } from 'express-envelope';
import multer from 'multer';
import { z } from 'zod';
import { apiWith, ask, hinted, logged, plain, send, serve, throwing } from '../../support/http';

class AppError extends Error {
  constructor(status, message, more = {}) {
    super(message);
    Object.assign(this, { status }, more);
  }
}
const failure = (members) => Object.assign(new Error('private'), members);
const zodError = z.string().safeParse(1).error;
const knownErrors = ['validators', 'tokens', 'databases'];

test.each([
  [{ statusCode: 429, headers: { 'Retry-After': '30' } }, 429, '30'],
  [{ status: 404, requestId: 'r' }, 404],
  [{ statusCode: 403, request_id: 'r', headers: { 'Retry-After': 1 } }, 403, '1'],
  [{ status: 404, method: 'GET', url: '/orders/7' }, 404],
])(
  "the app's own %j keeps its status and headers, and hides its message",
  async (members, status, retryAfter = undefined) => {
    const answer = await ask(throwing(failure(members)));
    expect([answer.status, answer.headers['retry-after'], answer.text.includes('private')]).toEqual([
      status,
      retryAfter,
      false,
    ]);
  },
);

test('a hidden message is spoken of once for each class', async () => {
  class Other extends AppError {}
  const app = apiWith({
    '/a': throwing(new AppError(404, 'private')),
    '/b': throwing(new Other(409, 'private')),
  });
  for (const path of 'aaba') await send(app, `/json/${path}`);
  expect(hinted()).toEqual([
    expect.stringMatching(/AppError .*404.*expose/),
    expect.stringMatching(/Other .*409/),
  ]);
  expect(hinted().join() + logged()).not.toContain('private');
});

describe.each([
  ['a list', [AppError]],
  ['one class', AppError],
  ['a test', (error) => error instanceof AppError],
])('expose as %s', (_name, expose) => {
  test.each([
    [new AppError(404, 'shown'), true],
    [new AppError(503, 'shown'), false],
    [new AppError(401, 'shown', { response: {} }), true],
    [Object.assign(new Error('shown'), { status: 404 }), false],
  ])('and error %#', async (error, isShown) => {
    expect((await ask(throwing(error), { expose })).text.includes('shown')).toBe(isShown);
  });
});

test.each([
  [404, new Error('private'), 404],
  [422, new TypeError('private'), 422],
  [404, failure({ isAxiosError: true }), 500],
  [201, new Error('private'), 500],
  [503, new Error('private'), 500],
])('after res.status(%d), %s is %d, masked and logged', async (chosen, error, status) => {
  for (const paranoia of [0, 2]) {
    const answer = await ask((_req, res) => throwing(error)(res.status(chosen)), { paranoia });
    expect([answer.status, answer.text.includes('private'), logged().includes('private')]).toEqual([
      status,
      false,
      true,
    ]);
  }
});

test.each([
  ['avatar', 100, 413, 'File too large: avatar'],
  ['photo', 1, 400, 'Unexpected file field: photo'],
])('multer refusing the field %s with %d bytes is %d', async (field, size, status, detail) => {
  const body = new FormData();
  body.append(field, new Blob(['x'.repeat(size)]), 'a.png');
  const url = await serve(apiWith({ '/x': multer({ limits: { fileSize: 10 } }).single('avatar') }, plain));
  expect(await (await fetch(`${url}/json/x`, { method: 'POST', body })).json()).toMatchObject({
    status,
    detail,
  });
});

describe('a chain of causes', () => {
  const wrap = (cause, times) => (times ? wrap(new Error('outer', { cause }), times - 1) : cause);
  const cycle = new Error('again');
  cycle.cause = cycle;

  test.each([
    ['is followed', wrap(zodError, 3), 400],
    ['is followed only so far', wrap(zodError, 50), 500],
    ['may be a cycle', cycle, 500],
    ['ends at an error with a status', new AppError(502, 'x', { cause: zodError }), 502],
    ['ends at our own error', errors.Database({ cause: zodError }), 500],
    ['ends at an outbound error', wrap(failure({ isAxiosError: true, cause: zodError }), 1), 500],
    ['may have a getter that throws', wrap(Object.defineProperty({}, 'code', { get: throwing(1) }), 1), 500],
  ])('%s', async (_name, error, status) => {
    expect((await ask(throwing(error), { knownErrors })).status).toBe(status);
  });
});

test.each([
  [{ knownErrors: ['sql'] }, "knownErrors must be an array of 'validators', 'tokens' or 'databases'"],
  [{ expose: ['AppError'] }, 'expose must be an array of error classes'],
])('the option %j is refused', (options, message) => {
  expect(() => apiWith({}, options)).toThrow(message);
});
