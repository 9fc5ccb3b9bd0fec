import { problemFormat } from 'express-envelope';
import { ask, throwing } from '../../support/http';

class AppError extends Error {
  status = 404;
}

describe.each([
  ['a statusText', { statusText: 'Not Found' }],
  ['a URL', { url: 'https://shop.example/help' }],
  ['a request', { request: { method: 'GET' } }],
  ['a request id and a body', { requestId: '7', body: {} }],
  ["an SDK's brand", { moreInfo: 'See the manual' }],
])('an error with %s', (_name, marks) => {
  const error = Object.assign(new AppError('No book 7'), marks);

  test.each([
    ['lists its class', [AppError]],
    ['is its class', AppError],
    ['tests for its class', (thrown) => thrown instanceof AppError],
  ])("is the app's own if expose %s", async (_how, expose) => {
    expect((await ask(throwing(error), { expose })).body).toMatchObject({ status: 404, detail: 'No book 7' });
  });

  test.each([
    ['is empty', []],
    ['lists Error', [Error]],
    ['tests only the status', ({ status }) => status < 500],
  ])("is another server's if expose %s", async (_how, expose) => {
    const { status, text } = await ask(throwing(error), { expose });
    expect([status, text.includes('No book')]).toEqual([500, false]);
  });
});

test.each([
  [402, 'Payment Required'],
  [412, 'Precondition Failed'],
  [423, 'Locked'],
  [499, 'The request was rejected'],
])('an error that has only the status %i says "%s"', async (status, text) => {
  const format = problemFormat({ typeBase: '/errors/' });
  const { body } = await ask(throwing(Object.assign(new Error('private'), { status })), { format });
  expect(body).toMatchObject({
    status,
    code: 1101,
    type: '/errors/InvalidRequest',
    title: text,
    detail: text,
  });
});
