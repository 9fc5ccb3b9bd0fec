import { readFileSync } from 'node:fs';
import express from 'express';
import {
  defineErrors,
  envelope,
  errors,
  fossilFormat,
  nethServerFormat,
  problemFormat,
  respond,
  restApi,
  serviceErrorFormat,
} from 'express-envelope';
import { createClient } from 'express-envelope/client';
import { z } from 'zod';
import { gate, hinted, serve, throwing } from '../support/http';

const byName = problemFormat({ code: 'name' });

async function clientFor(handler, options = {}, api = restApi({ format: byName })) {
  const url = await serve(express().all('/x', api.before, handler, api.after));
  return createClient({ url, requestEnvelope: false, retryDelay: 1, ...options });
}

const errorOf = (client, options = {}) => client.call('x', undefined, options).catch((error) => error);

describe('isError', () => {
  const { ShowMoved, NotFound } = defineErrors({
    ShowMoved: { status: 409, text: 'Moved', details: z.object({ to: z.date(), show: z.int() }) },
    NotFound: { status: 404, text: 'Not here' },
  });
  const moved = ShowMoved({ details: { to: new Date(0), show: 7 } });

  test('knows an error by its name, and the details arrive as JSON', async () => {
    const client = await clientFor(throwing(moved));
    const error = await errorOf(client);
    expect([client.isError(error, 'ShowMoved'), client.isError(error, 'Conflict')]).toEqual([true, false]);
    expect(error.details).toEqual({ to: '1970-01-01T00:00:00.000Z', show: 7 });
    expect(client.isError({ code: 'ShowMoved' }, 'ShowMoved')).toBe(false);
  });

  test("knows each built-in name, each second name, and an app's error that has a second name", async () => {
    const client = await clientFor(
      (req, _res, next) => next((errors[req.query.name] ?? NotFound)()),
      {},
      restApi({ format: byName, revealLoginDetail: true }),
    );
    for (const name of Object.getOwnPropertyNames(errors)) {
      expect([name, client.isError(await errorOf(client, { query: { name } }), name)]).toEqual([name, true]);
    }
    expect(client.isError(await errorOf(client), 'NotFound')).toBe(true);
  });

  test("has the server's list of names in its types", () => {
    const source = readFileSync(require.resolve('../../lib/client/error-names.ts'), 'utf8');
    const [, union] = /type BuiltInName =([^;]+);/.exec(source);
    const sentNames = Object.getOwnPropertyNames(errors).map((key) => errors[key].name);
    expect(new Set(union.match(/\w+/g))).toEqual(new Set(sentNames));
  });

  test.each([
    ['numbers', problemFormat()],
    ["Fossil's format", fossilFormat()],
    ["SetOps' format", serviceErrorFormat()],
    ["NethServer's format", nethServerFormat()],
  ])('is false under %s, and says once what to set', async (_case, format) => {
    const client = await clientFor(throwing(moved), {}, restApi({ format }));
    const error = await errorOf(client);
    expect([client.isError(error, 'ShowMoved'), client.isError(error, error.code)]).toEqual([false, false]);
    expect(hinted()).toEqual([expect.stringContaining("problemFormat({ code: 'name' })")]);
  });

  test("knows the client's own errors, and does not warn for them", async () => {
    const client = await clientFor((_req, res) => res.status(502).send('<p>'));
    const error = await errorOf(client);
    expect([client.isError(error, 'BadResponse'), client.isError(error, 'Gone'), hinted()]).toEqual([
      true,
      false,
      [],
    ]);
  });
});

describe("a call's options", () => {
  test.each([
    ['authorization', 'Basic abc'],
    ['content-type', 'application/merge-patch+json'],
    ['x-request-id', 'own'],
    ['x-hall', 'own'],
  ])('its own %s wins, for that call alone', async (name, value) => {
    const client = await clientFor(
      respond((req) => req.get(name)),
      { authToken: 't', headers: { 'X-Hall': 'all' } },
    );
    expect(await client.call('x', {}, { requestId: 'id', headers: { [name]: value } })).toBe(value);
    expect(await client.call('x', {}, { requestId: 'id' })).not.toBe(value);
  });

  test.each([
    ['POST', { a: 1 }, { b: [1, 2] }, '/x?b=1&b=2'],
    ['GET', { a: 1, b: [1, 2] }, { b: 3 }, '/x?a=1&b=3'],
    ['GET', { a: { b: 1 } }, { a: { c: 2 } }, '/x?a[c]=2'],
    ['GET', { a: 1 }, { a: undefined }, '/x?a=1'],
    ['DELETE', undefined, new URLSearchParams('a=1'), '/x?a=1'],
  ])('a %s of %j with the query %j goes to %s', async (method, payload, query, url) => {
    const client = await clientFor(respond((req) => decodeURI(req.url)));
    expect(await client.call('x', payload, { method, query })).toBe(url);
  });

  test('a query that is no object is rejected', async () => {
    const error = await errorOf(await clientFor(respond(() => 1)), { query: 'a=1' });
    expect(error.message).toBe('call: query must be an object');
  });

  test('onResponse hears of each attempt, and what it throws rejects the call', async () => {
    const results = [errors.Overload(), 'ok', 'ok'];
    const handler = respond((_req, res) => res.set('X-Left', String(results.length)) && results.shift());
    const client = await clientFor(handler, { retries: 1 });
    const seen = [];
    await client.call('x', undefined, {
      onResponse: ({ status, headers }) => seen.push(status, headers.get('X-Left')),
    });
    expect(seen).toEqual([503, '3', 200, '2']);
    expect(await errorOf(client, { onResponse: () => Promise.reject('mine') })).toBe('mine');
  });
});

describe('a function for the token', () => {
  test.each([
    [false, restApi(), ({ headers, body }) => [headers.get('Authorization').slice(7), JSON.parse(body)]],
    [true, envelope(), ({ body }) => [JSON.parse(body).authToken, JSON.parse(body).payload]],
  ])('is asked before each attempt, with requestEnvelope: %s', async (requestEnvelope, api, read) => {
    const fetch = jest.fn(globalThis.fetch);
    const tokens = ['first', 'second'];
    const options = { requestEnvelope, fetch, retries: 1, authToken: async () => tokens.shift() };
    const client = await clientFor(throwing(errors.Overload()), options, api);
    const payload = { seat: 1 };
    const called = client.call('x', payload);
    payload.seat = 2;
    await expect(called).rejects.toMatchObject({ temporary: true });
    expect(fetch.mock.calls.map(([, init]) => read(init))).toEqual([
      ['first', { seat: 1 }],
      ['second', { seat: 1 }],
    ]);
  });

  test('may give null for a guest, and is not asked while client.authToken is set', async () => {
    const authToken = jest.fn(() => null);
    const client = await clientFor(
      respond((req) => req.get('Authorization') ?? 'guest'),
      { authToken },
    );
    expect(await client.call('x')).toBe('guest');
    client.authToken = 'set';
    expect([await client.call('x'), authToken.mock.calls.length]).toEqual(['Bearer set', 1]);
  });

  test.each([
    [throwing(new Error('No session')), 'No session'],
    [() => ({ token: 't' }), 'call: authToken must give a string'],
  ])('rejects the call when it fails: %#', async (authToken, message) => {
    expect(
      (
        await errorOf(
          await clientFor(
            respond(() => 1),
            { authToken },
          ),
        )
      ).message,
    ).toBe(message);
  });

  test('is not waited for after an abort', async () => {
    const client = await clientFor(
      respond(() => 1),
      { authToken: () => gate().opened },
    );
    const controller = new AbortController();
    const error = errorOf(client, { signal: controller.signal });
    controller.abort('stop');
    expect(await error).toBe('stop');
  });

  test('may not be a promise itself', () => {
    const options = { url: '/', authToken: Promise.resolve('t') };
    expect(() => createClient(options)).toThrow('authToken must be of type string or function, got object');
  });
});
