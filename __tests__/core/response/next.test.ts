import express from 'express';
import { errors, respond, restApi } from 'express-envelope';
import { z } from 'zod';
import { drain, gate, logged, send } from '../../support/http';

function call(handler, description = {}) {
  const later = jest.fn(() => 'next handler');
  const router = express
    .Router()
    .get('/x', respond(description, handler), respond(later))
    .get(
      '/x',
      respond(() => 'next route'),
    );
  const api = restApi();
  return send(express().use(api.before, router, api.after), '/x').then((answer) => ({ ...answer, later }));
}

describe.each([
  ['at once', (act) => (_req, _res, next) => act(next)],
  ['after an await', (act) => (_req, _res, next) => drain().then(() => void act(next))],
])('a handler that calls next %s', (_when, handlerOf) => {
  test.each([
    [undefined, 200, 'next handler'],
    ['route', 200, 'next route'],
    [errors.Denied(), 403, expect.objectContaining({ code: 2002 })],
  ])('with %s has passed the request on', async (argument, status, body) => {
    expect(
      await call(
        handlerOf((next) => next(argument)),
        { returns: z.int() },
      ),
    ).toMatchObject({ status, body });
    expect(logged()).toBe('');
  });
});

test('a next that comes after the empty answer runs nothing, and is logged with the fix', async () => {
  const { open, opened } = gate();
  const { status, later } = await call((_req, _res, next) => void opened.then(next));
  open();
  await drain();
  expect([status, later.mock.calls, logged()]).toEqual([204, [], expect.stringContaining('await the work')]);
});

test("next may be the callback of the handler's own answer", async () => {
  expect((await call((_req, res, next) => res.sendFile(`${__dirname}/none`, next))).status).toBe(404);
});
