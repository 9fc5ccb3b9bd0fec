// Each quick way must give what the general way gives.
import express from 'express';
import { respond, restApi, validateRequest } from 'express-envelope';
import fc from 'fast-check';
import { z } from 'zod';
import { toDate } from '../../lib/core/params/dates';
import { send } from '../support/http';

test('a date in the usual form is the same as with an offset of zero', () => {
  const part = (min, max, width = 2) => fc.integer({ min, max }).map((n) => String(n).padStart(width, '0'));
  const year = fc.oneof(part(0, 9999, 4), fc.constantFrom('1900', '1968', '2000', '2024', '2100'));
  const day = fc.oneof(part(0, 32), part(28, 31));
  const parts = fc.tuple(
    year,
    part(0, 13),
    day,
    part(0, 24),
    part(0, 60),
    part(0, 60),
    fc.option(part(0, 999, 3)),
  );
  fc.assert(
    fc.property(parts, ([y, mo, d, h, mi, s, ms]) => {
      const text = `${y}-${mo}-${d}T${h}:${mi}:${s}${ms ? `.${ms}` : ''}`;
      expect(toDate(`${text}Z`)).toEqual(toDate(`${text}+00:00`));
    }),
    { seed: 24, numRuns: 3000 },
  );
});

test('a query of declared names is read as it is beside an undeclared one', async () => {
  const members = {
    text: z.string(),
    int: z.int(),
    number: z.number(),
    bool: z.boolean(),
    coerced: z.coerce.number(),
    sort: z.enum(['a', '1']),
    size: z.union([z.literal('a'), z.int()]),
    either: z.union([z.int(), z.string()]),
    list: z.array(z.int()),
    pair: z.tuple([z.string(), z.boolean()]),
    caught: z.int().catch(7),
  };
  const api = restApi();
  const check = validateRequest({ query: z.object(members).partial() });
  const app = express().get(
    '/',
    api.before,
    check,
    respond((_req, res) => res.locals.query),
    api.after,
  );
  const text = fc.constantFrom(
    '1',
    '1',
    '007',
    '1.50',
    '-0',
    'true',
    'false',
    'a',
    'a+b',
    '',
    '%E9',
    '9007199254740993',
  );
  const pair = fc
    .tuple(fc.constantFrom(...Object.keys(members), 'list', 'pair'), text)
    .map((both) => both.join('='));
  await fc.assert(
    fc.asyncProperty(fc.array(pair, { maxLength: 3 }), async (pairs) => {
      const read = async (all) =>
        (await send(app, `/?${all.join('&')}`, { headers: { 'x-request-id': 'r' } })).body;
      expect(await read(pairs)).toEqual(await read([...pairs, 'other=1']));
    }),
    { seed: 24, numRuns: 300 },
  );
});

test('among many routes a wrong method is still told from a wrong path, also for a route that is added later', async () => {
  const router = express.Router();
  for (let n = 0; n < 40; n += 1)
    router.put(
      `/Thing${n}/:id`,
      respond(() => n),
    );
  router
    .put(
      '/file.:type',
      respond(() => 1),
    )
    .put(
      '/:owner/books',
      respond(() => 1),
    );
  const api = restApi();
  const app = express().use('/api', api.before, router, api.after);
  const statusOf = async (path) => (await send(app, `/api/${path}`)).status;
  expect(await Promise.all(['thing7/1', 'file.png', 'ada/books', 'thing7', 'late'].map(statusOf))).toEqual([
    405, 405, 405, 404, 404,
  ]);
  router.put(
    '/late',
    respond(() => 1),
  );
  expect(await statusOf('late')).toBe(405);
});
