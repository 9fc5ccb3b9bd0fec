import express from 'express';
import { envelope, reply, respond, restApi, validateRequest } from 'express-envelope';
import { createClient } from 'express-envelope/client';
import multer from 'multer';
import { z } from 'zod';
import { serve } from '../support/http';

async function clientFor(handlers, api = restApi(), requestEnvelope = false) {
  const url = await serve(express().all('/x', api.before, handlers, api.after));
  return createClient({ url, requestEnvelope, authToken: 't' });
}

test.each([
  [201, 'POST'],
  [202, 'DELETE'],
  [200, 'HEAD'],
])('an empty %d to %s is a success', async (status, method) => {
  const client = await clientFor((_req, res) => reply(res.status(status), method === 'HEAD' ? 1 : undefined));
  expect(await client.call('x', { a: 1 }, { method })).toBeUndefined();
});

const upload = new FormData();
upload.append('a', '1');
upload.append('file', new Blob(['abc']));

test.each([
  ['FormData', upload, [{ a: '1' }, 3]],
  ['URLSearchParams', new URLSearchParams('a=1'), [{ a: '1' }, null]],
  ['Blob', new Blob(['abc'], { type: 'text/csv' }), ['abc', null]],
])('%s is sent as it is, with the token', async (_name, payload, expected) => {
  const show = respond((req) => [req.body, req.file?.size ?? null, req.headers.authorization]);
  const handlers = [
    multer().single('file'),
    express.urlencoded({ extended: false }),
    express.text({ type: 'text/csv' }),
    show,
  ];
  for (const client of [
    await clientFor(handlers),
    await clientFor(handlers, envelope({ required: false }), true),
  ]) {
    expect(await client.call('x', payload)).toEqual([...expected, 'Bearer t']);
  }
});

test.each([
  [{ cover: new Blob(['abc']) }, 'POST', 'cover holds a file'],
  [upload, 'GET', 'the payload holds a file'],
  [{ a: [1, null] }, 'GET', 'a cannot go in a query'],
  [{ a: new Set([1]) }, 'GET', 'a is a Set'],
  [{ since: new Date(NaN) }, 'GET', 'since is an invalid date'],
  [{ days: [new Date(0), new Date(NaN)] }, 'GET', 'days[1] is an invalid date'],
  [{ range: { to: { isValid: () => false, toJSON: () => null } } }, 'HEAD', 'range[to] is an invalid date'],
])('what would be dropped is refused (%#)', async (payload, method, message) => {
  await expect((await clientFor([])).call('x', payload, { method })).rejects.toThrow(message);
});

test('an invalid date in a body is null, as JSON writes it', async () => {
  const client = await clientFor(respond((req) => req.body));
  expect(await client.call('x', { due: new Date(NaN) })).toEqual({ due: null });
});

test("lists, objects and dates go in a GET's query, and issues keep their part", async () => {
  const query = z.object({
    tag: z.array(z.string()),
    rows: z.array(z.object({ at: z.date(), n: z.array(z.int()) })),
  });
  const client = await clientFor([validateRequest({ query }), respond((_req, res) => res.locals.query)]);
  const sent = { tag: ['a&b'], rows: [{ at: new Date(0), n: [1, 2] }] };
  expect(await client.call('x', sent, { method: 'GET' })).toEqual(JSON.parse(JSON.stringify(sent)));
  await expect(client.call('x', { ...sent, tag: null }, { method: 'GET' })).rejects.toMatchObject({
    issues: [{ in: 'query', path: ['tag'] }],
  });
});

test.each([
  ['a job', (_req, res) => res.json({ timestamp: 1, procTimeMs: 4, payload: 'thumbnail' })],
  [
    'a stored envelope',
    respond(() => ({ fossil: '1', timestamp: 1, procTimeMs: 4, command: 'x', resultCode: 'FOSSIL-1000' })),
  ],
])('%s is not taken for an envelope', async (_name, handler) => {
  expect(await (await clientFor(handler)).call('x')).toMatchObject({ procTimeMs: 4 });
});
