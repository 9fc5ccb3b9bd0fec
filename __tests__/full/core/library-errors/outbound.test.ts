import { createStatusCodeErrorResponseHandler, postJsonToApi } from '@ai-sdk/provider-utils';
import { REST } from '@discordjs/rest';
import Wreck from '@hapi/wreck';
import { StorageClient } from '@supabase/storage-js';
import express from 'express';
import { errors, respond } from 'express-envelope';
import { createClient } from 'express-envelope/client';
import createError from 'http-errors';
import { Agent, interceptors, request } from 'undici';
import { ask, logged, serve, throwing } from '../../../support/http';

const upstream = () =>
  serve(
    express().use((_req, res) =>
      res.status(401).cookie('upstream', '1').json({ message: 'Bad key', code: 0 }),
    ),
  );
const viaUndici = (url) => request(url, { dispatcher: new Agent().compose(interceptors.responseError()) });
const sdk = (members) => () => Promise.reject(Object.assign(new Error('Bad key'), members));

test.each([
  [
    'the Vercel AI SDK',
    (url) => postJsonToApi({ url, body: {}, failedResponseHandler: createStatusCodeErrorResponseHandler() }),
  ],
  ['Supabase', async (url) => throwing((await new StorageClient(url).listBuckets()).error)()],
  [
    'discord.js',
    (url) =>
      new REST({ api: url, hashSweepInterval: 0, handlerSweepInterval: 0 }).setToken('t').get('/users/@me'),
  ],
  ['wreck', (url) => Wreck.get(url)],
  ['undici', viaUndici],
  ['fetch, when its Response is thrown', async (url) => throwing(await fetch(url))()],
  ['our own client', (url) => createClient({ url }).call('x')],
  ['an SDK like AWS 2', sdk({ statusCode: 401, requestId: 'r', retryable: false })],
  ['an SDK like Twilio', sdk({ status: 401, moreInfo: 'see the docs' })],
  [
    'undici, wrapped by http-errors',
    (url) => viaUndici(url).catch((error) => throwing(createError(502, error))()),
  ],
])("an upstream's 401 through %s is a logged 500", async (_name, call) => {
  const url = await upstream();
  const { status, headers, text } = await ask(respond(() => call(url)));
  expect([status, headers['set-cookie'], text.includes('Bad key')]).toEqual([500, undefined, false]);
  expect(logged()).toContain('1103 in GET');
});

test.each([
  ['http-errors', ({ headers }) => createError(503, 'Try later', { headers })],
  ['our own error', ({ headers }) => errors.Overload({ headers })],
])("an upstream's headers are not relayed when they are handed to %s", async (_name, wrap) => {
  const error = await viaUndici(await upstream()).catch(wrap);
  const { status, headers } = await ask(throwing(error));
  expect([status, headers['set-cookie']]).toEqual([503, undefined]);
});

test('a cookie that the app clears by hand is sent', async () => {
  const { headers } = await ask(throwing(createError(401, { headers: { 'Set-Cookie': 'login=' } })));
  expect(headers['set-cookie']).toEqual(['login=']);
});

test.each([
  [createError(400, 'request aborted', { code: 'ECONNABORTED', type: 'request.aborted' })],
  [new Error('sync failed', { cause: { type: 'request.aborted' } })],
  [Object.assign(new Error('socket hang up'), { code: 'ECONNRESET' })],
])('an upstream that hangs up (%s) is answered and logged', async (error) => {
  expect((await ask(throwing(error))).status).toBe(500);
  expect(logged()).toContain(error.message);
});

test.each([
  [{ response: { statusCode: 404, message: 'No cat', error: 'Not Found' } }, 404],
  [{ response: { statusCode: 404, message: 'No cat', data: null } }, 404],
  [{ response: 'No cat' }, 404],
  [{ request: { id: 7 } }, 404],
  [{ response: { status: 404, data: 'No key' } }, 500],
  [{ request: { method: 'GET' } }, 500],
])('a 404 with %j is answered with %d', async (members, status) => {
  expect((await ask(respond(sdk({ status: 404, ...members })))).status).toBe(status);
});
