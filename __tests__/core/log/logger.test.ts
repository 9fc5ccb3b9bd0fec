import express from 'express';
import {
  annotate,
  coerceParams,
  envelope,
  mergeEnvelope,
  respond,
  restApi,
  unknownCommand,
  validateRequest,
  writeErrors,
} from 'express-envelope';
import { z } from 'zod';
import { ask, drain, hinted, logged, send, throwing } from '../../support/http';

class Recorder {
  errors = [];
  hints = [];
  error(...args) {
    this.errors.push(args);
  }
  warn(...args) {
    this.hints.push(args);
  }
}

const fails = throwing(new Error('Lost postgres://shop:hunter2@db/shop'));
const hidesMessage = throwing(Object.assign(new Error('Gone'), { status: 410 }));
const around = (api, ...handlers) => express().use(api.before, ...handlers, api.after);
const route = (...handlers) => express.Router().post('/', ...handlers);

test.each([
  ['restApi', (logger) => around(restApi({ logger }), fails)],
  ['envelope, with paranoia', (logger) => around(envelope({ logger, paranoia: 3 }), fails)],
  ['a preset below the error', (logger) => express().use(fails, restApi({ logger }).after)],
  ['writeErrors', (logger) => express().use(fails, writeErrors({ logger }))],
  ['a function', (logger) => around(restApi({ logger: () => logger }), fails)],
])('the logger of %s gets the safe copy with the request id', async (_name, makeApp) => {
  const logger = new Recorder();
  const { headers } = await send(makeApp(logger), '/');
  const copy = { message: 'Lost postgres://[redacted]@db/shop', requestId: headers['x-request-id'] };
  expect([logger.errors, logged()]).toEqual([[[expect.objectContaining(copy)]], '']);
});

const needsId = validateRequest({ params: z.object({ id: z.string() }) });
const dropsMeta = respond((_req, res) => {
  annotate(res, { meta: { total: 1 } });
  return 1;
});

test.each([
  ['expose', [hidesMessage], /expose option/],
  ['a guess', [() => z.int().parse('a')], /knownErrors/],
  ['a route', [route(dropsMeta)], /meta/],
  ['lost parameters', [express.Router().use('/:id', route(needsId))], /mergeParams/, '/7'],
  ['the order', [unknownCommand(), route(respond(() => 1))], /unknownCommand answers before/],
  [
    'an early read',
    [coerceParams({ a: 'int' }, { strict: false }), mergeEnvelope()],
    /mergeEnvelope stands below/,
  ],
])('the hint about %s goes to the logger, also beside onError', async (_name, handlers, hint, path = '/') => {
  const logger = new Recorder();
  const app = around(restApi({ logger, onError() {} }), ...handlers);
  await send(app, path, { json: { payload: { a: 1 } } });
  expect(logger.hints).toContainEqual([expect.stringMatching(hint)]);
  expect(hinted()).toEqual([]);
});

test("onError gets a server error in the logger's place, and the logger gets its failure", async () => {
  const logger = new Recorder();
  await ask([fails], { logger, onError: () => Promise.reject(new Error('No tracker')) });
  expect(logger.errors.map(([error]) => error.message)).toEqual(['onError rejected']);
});

const broken = throwing(new Error('The disk is full'));
const rejecting = async () => broken();

test.each([
  ['throws', { error: broken, warn: broken }],
  ['rejects', { error: rejecting, warn: rejecting }],
  ['is missing', (req) => req.log],
  ['cannot be found', broken],
  ['is a rejected promise', rejecting],
])('the console gets the entries if the logger %s', async (_name, logger) => {
  const responses = [await ask([fails], { logger }), await ask([hidesMessage], { logger })];
  await drain();
  expect(responses.map(({ body }) => body.status)).toEqual([500, 410]);
  expect(logged()).toContain('Lost postgres://[redacted]@db/shop');
  expect(hinted()).toEqual([expect.stringContaining('expose option')]);
});

test('a request that has left the preset no longer uses its logger', async () => {
  const logger = new Recorder();
  await send(around(restApi({ logger, unknownCommand: false })).use(fails, writeErrors()), '/');
  expect([logger.errors, logged()]).toEqual([[], expect.stringContaining('Lost')]);
});

test.each([restApi, envelope, writeErrors])('a wrong logger throws at start-up (%#)', (create) => {
  expect(() => create({ logger: { error() {} } })).toThrow(
    `${create.name}: logger must be an object with the methods error and warn`,
  );
});
