import axios from 'axios';
import express from 'express';
import { reply, respond } from 'express-envelope';
import { apiWith, logged, send, serve, throwing } from '../support/http';

const real = { httpStatus: 'real' };
const masked = {
  status: 500,
  body: { resultCode: 'FOSSIL-1103', resultText: 'An unexpected error occurred' },
};
const withGetter = (key) =>
  Object.defineProperty(new Error('oops'), key, { get: throwing(new Error('oops')) });
const revoked = Proxy.revocable({}, {});
revoked.revoke();

const values = [
  'oops',
  42,
  Symbol('oops'),
  1n,
  ['oops'],
  { oops: 1 },
  Object.create(null),
  () => 'oops',
  Buffer.from('oops'),
  Object.freeze(new Error('oops')),
  revoked.proxy,
  ...['message', 'stack', 'status', 'headers', 'cause', 'name', 'expose'].map(withGetter),
];

test.each(values.map((value, at) => [at, () => value]))(
  'thrown value %d is 1103, masked and logged',
  async (_at, value) => {
    for (const handler of [throwing(value()), respond(async () => throwing(value())())]) {
      const response = await send(apiWith({ '/x': handler }, real), '/json/x');
      expect(response).toMatchObject(masked);
      expect(response.text).not.toContain('oops');
    }
    expect(console.error).toHaveBeenCalledTimes(2);
  },
);

test.each([null, undefined, 0, '', false, 'route', 'router'])(
  '%j, thrown in respond, is 1103',
  async (value) => {
    expect(await send(apiWith({ '/x': respond(throwing(value)) }, real), '/json/x')).toMatchObject(masked);
  },
);

describe("an upstream's 401", () => {
  const upstreamHeaders = { 'set-cookie': 'upstream=secret-cookie', 'www-authenticate': 'Basic' };
  const request = { headers: { authorization: 'Bearer secret-key' } };
  const sdkError = (members) => () => Promise.reject(Object.assign(new Error('Refused upstream'), members));
  const viaAxios = async () => {
    const url = await serve(express().use((_req, res) => res.set(upstreamHeaders).sendStatus(401)));
    await axios.get(`${url}/?api_key=secret-key`, { ...request, proxy: false });
  };

  test.each([
    ['real axios', viaAxios],
    [
      'an SDK with only statusCode and headers',
      sdkError({ statusCode: 401, headers: upstreamHeaders, config: request }),
    ],
    [
      'an SDK like Stripe',
      sdkError({ statusCode: 401, rawType: 'invalid_request_error', headers: upstreamHeaders }),
    ],
    ['an SDK like OpenAI', sdkError({ status: 401, headers: new Headers(upstreamHeaders), requestID: 'r' })],
    ['an SDK like AWS', sdkError({ statusCode: 401, $metadata: { httpStatusCode: 401 } })],
    [
      'a client like got',
      sdkError({ status: 401, request, response: { statusCode: 401, headers: upstreamHeaders } }),
    ],
  ])('from %s is not relayed', async (_name, call) => {
    const response = await send(apiWith({ '/x': respond(call) }, real), '/json/x');
    expect(response).toMatchObject(masked);
    expect(Object.keys(response.headers).filter((name) => name in upstreamHeaders)).toEqual([]);
    expect(logged()).toMatch(/Refused upstream|status code 401/);
    expect(response.text + logged()).not.toContain('secret');
  });
});

test('an error after part of the body breaks the connection off, and is logged', async () => {
  const half = (_req, res, next) => res.write('[1,', () => next(new Error('cursor lost')));
  const app = apiWith({ '/half': half, '/whole': (_req, res) => reply(res, 1) });
  const response = await fetch(`${await serve(app)}/json/half`);
  const received = [];
  await expect(
    (async () => {
      for await (const chunk of response.body) received.push(chunk);
    })(),
  ).rejects.toThrow('terminated');
  expect(['', '[1,']).toContain(Buffer.concat(received).toString());
  expect(logged()).toContain('cursor lost');
  expect((await send(app, '/json/whole')).body.payload).toBe(1);
});
