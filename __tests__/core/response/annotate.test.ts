import express from 'express';
import { annotate, errors, fossilFormat, reply, respond, writeEnvelope } from 'express-envelope';
import { z } from 'zod';
import { apiWith, ask, drain, hinted, send } from '../../support/http';

const format = { success: (success) => success, error: ({ text }) => ({ text }) };
const Users = z.array(z.object({ name: z.string() }));
const noting = (options) => (_req, res, next) => {
  annotate(res, options);
  next();
};

test('calls add up around an answer that is still checked and stripped', async () => {
  const handler = respond({ returns: Users }, async (_req, res) => {
    annotate(res, { resultText: 'Found', meta: { total: 9 } });
    return [{ name: 'Ada', hash: 'x' }];
  });
  const { body } = await ask([noting({ resultText: 'OK', payloadVersion: 2, meta: { page: 1 } }), handler], {
    format,
  });
  await drain();
  expect([body, hinted()]).toEqual([
    { payload: [{ name: 'Ada' }], resultText: 'Found', payloadVersion: 2, meta: { page: 1, total: 9 } },
    [],
  ]);
});

test("reply's own options come last", async () => {
  const handlers = [
    noting({ resultText: 'a', meta: { a: 1 } }),
    (_req, res) => reply(res, 0, { meta: { a: 2 } }),
  ];
  expect((await ask(handlers, { format })).body).toEqual({ payload: 0, resultText: 'a', meta: { a: 2 } });
});

test('a built-in format sends no meta', async () => {
  const { body, text } = await ask([noting({ resultText: 'a', meta: { total: 9 } }), respond(() => 1)], {
    format: fossilFormat(),
  });
  expect([body.resultText, text.includes('total')]).toEqual(['a', false]);
});

test.each([
  ['thrown', respond(() => Promise.reject(errors.Denied()))],
  ['passed to next', respond((_req, _res, next) => next(errors.Denied()))],
  ['given to reply', (_req, res) => reply(res, errors.Denied())],
  ['a misfit', respond({ returns: Users }, () => 1)],
])('an error that is %s forgets them', async (_how, handler) => {
  const recover = (_error, _req, res, _next) => reply(res, 'fallback');
  const app = express().use(writeEnvelope({ format }), noting({ resultText: 'Found' }), handler, recover);
  expect((await send(app, '/')).body).toEqual({ payload: 'fallback' });
});

test.each([
  [
    'res.json after annotate',
    [noting({ resultText: 'a' }), (_req, res) => res.json(1)],
    /GET \/json\/x called annotate/,
  ],
  [
    'annotate after reply',
    (_req, res) => [reply(res, 1), annotate(res, {})],
    /GET \/json\/x called annotate/,
  ],
  [
    'reply under returns',
    respond({ returns: Users }, (_req, res) => reply(res, [])),
    /returns did not check/,
  ],
  [
    'res.json under returns',
    respond({ returns: Users }, (_req, res) => res.json([])),
    /returns did not check/,
  ],
])('%s is logged once', async (_what, handlers, line) => {
  const app = apiWith({ '/x': handlers }, { format });
  expect([(await send(app, '/json/x')).status, (await send(app, '/json/x')).status]).toEqual([200, 200]);
  await drain();
  expect(hinted()).toEqual([expect.stringMatching(line)]);
});

test.each([
  ['a file', (_req, res) => res.type('png').send(Buffer.of(1))],
  ["the handler's own error", (_req, res) => res.status(404).json({})],
])('%s is no misuse', async (_what, handler) => {
  await ask([noting({ resultText: 'a' }), respond({ returns: Users }, handler)]);
  await drain();
  expect(hinted()).toEqual([]);
});

test('an option that does not exist is named', () => {
  expect(() => annotate({ setHeader() {} }, { message: 'a' })).toThrow(/annotate: .*message/);
});
