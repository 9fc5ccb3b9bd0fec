import Boom from '@hapi/boom';
import { errors, validateRequest } from 'express-envelope';
import createError from 'http-errors';
import { z } from 'zod';
import { ask, throwing } from '../../support/http';

class AppError extends Error {
  constructor(statusCode, message = 'Mine') {
    super(message);
    Object.assign(this, { statusCode, sql: 'select secret' });
  }
}

async function failureFor(handler, options, request) {
  const error = jest.fn((failure) => ({
    ...failure,
    again: failure,
    issues: failure.issues.map((issue) => ({ ...issue })),
  }));
  const { text } = await ask(
    handler,
    { format: { success: () => 1, error }, expose: [AppError], ...options },
    '',
    request,
  );
  return { text, failure: error.mock.calls[0][0] };
}

test.each([
  ['a class in expose', new AppError(409), {}, true],
  ['one without a message', new AppError(409, ''), {}, true],
  ['one whose message has the token', new AppError(409, 'Bad abcdefgh12345678'), {}, true],
  ['a 4xx of http-errors', createError(404, 'Mine'), {}, true],
  ['a 4xx of Boom', Boom.conflict('Mine'), {}, true],
  ['a class that is not in expose', new AppError(409), { expose: [] }, false],
  ['a 5xx', new AppError(503), {}, false],
  ['an exposed 5xx of http-errors', createError(503, 'Mine', { expose: true }), {}, false],
  ['a hidden 4xx of http-errors', createError(404, 'Mine', { expose: false }), {}, false],
  ['one under paranoia', new AppError(409), { paranoia: 1 }, false],
  ['the cause of one of ours', errors.Denied({ cause: new AppError(409) }), {}, false],
])('whether a format gets %s', async (_what, error, options, isExposed) => {
  const request = { headers: { authorization: 'Bearer abcdefgh12345678' } };
  const { failure, text } = await failureFor(throwing(error), options, request);
  expect(failure.exposed).toBe(isExposed ? error : undefined);
  expect(text).not.toMatch(/secret|exposed|abcdefgh/);
});

test('a rejected value can be read, and is not sent by accident', async () => {
  const check = validateRequest({ body: z.object({ confirm: z.string().min(12) }) });
  const { failure, text } = await failureFor(check, {}, { json: { confirm: 'hunter2' } });
  expect([failure.issues[0].value, text.includes('hunter2')]).toEqual(['hunter2', false]);
});
