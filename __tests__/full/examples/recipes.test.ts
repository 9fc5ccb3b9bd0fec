// Runs the programs of docs/recipes.md, and the ways to mount an API that docs/rest.md shows.
import { createHmac } from 'node:crypto';
import cors from 'cors';
import express from 'express';
import { restApi } from 'express-envelope';
import helmet from 'helmet';
import { blocksOf, pages, runExample } from '../support/docs';
import { runNode } from '../support/spawn';
import { form, send } from '../../support/http';

/** The app that the recipe with this text would serve. */
function recipeWith(text) {
  const listen = jest.spyOn(express.application, 'listen').mockImplementation(() => undefined);
  const code = blocksOf(pages['docs/recipes.md'], 'ts').find((block) => block.includes(text));
  runExample(code, require);
  return listen.mock.contexts.at(-1);
}

describe('If-Match', () => {
  const save = (app, text, headers) => send(app, '/note', { method: 'PUT', json: { text }, headers });

  test.each([
    [{}, 428, 'Tea'],
    [{ 'If-Match': '"0"' }, 412, 'Tea'],
    [{ 'If-Match': 'W/"1"' }, 412, 'Tea'],
    [{ 'If-Match': '"1"' }, 200, 'Coffee'],
    [{ 'If-Match': '"0", "1"' }, 200, 'Coffee'],
    [{ 'If-Match': '*' }, 200, 'Coffee'],
  ])('%j gets %i, and the note says %s', async (headers, status, text) => {
    const app = recipeWith('If-Match');
    expect((await save(app, 'Coffee', headers)).status).toBe(status);
    expect((await send(app, '/note')).body.text).toBe(text);
  });

  test('each ETag that is sent allows one change', async () => {
    const app = recipeWith('If-Match');
    const read = await send(app, '/note');
    const first = await save(app, 'Coffee', { 'If-Match': read.headers.etag });
    const stale = await save(app, 'Cocoa', { 'If-Match': read.headers.etag });
    const second = await save(app, 'Milk', { 'If-Match': first.headers.etag });
    expect([first.status, stale.status, second.status]).toEqual([200, 412, 200]);
  });
});

describe('paging', () => {
  test.each([
    [1, [[1], [2], [3]]],
    [2, [[1, 2], [3]]],
    [3, [[1, 2, 3]]],
  ])('a limit of %i gives each book once, and no empty page', async (limit, expected) => {
    const app = recipeWith('listBooks');
    const ids = [];
    let after = 0;
    while (after !== undefined) {
      const { body } = await send(app, `/books?limit=${limit}&after=${after}`);
      ids.push(body.items.map(({ id }) => id));
      after = body.next;
    }
    expect(ids).toEqual(expected);
  });

  test.each(['limit=0', 'limit=101', 'after=x'])('?%s is rejected', async (query) => {
    expect((await send(recipeWith('listBooks'), `/books?${query}`)).status).toBe(400);
  });
});

test.each([
  ['/api/notes', 90, 200, 'application/json'],
  ['/api/notes', 110, 413, 'application/problem+json'],
  ['/api/scans', 2048, 200, 'application/json'],
  ['/api/scans', 20 * 1024, 413, 'application/problem+json'],
])('%s with %i kB gets %i', async (path, kilobytes, status, type) => {
  const response = await send(recipeWith('/api/scans'), path, {
    json: { data: 'x'.repeat(kilobytes * 1024) },
  });
  expect([response.status, response.headers['content-type']]).toEqual([status, `${type}; charset=utf-8`]);
});

describe('a signed form', () => {
  const fields = 'order=A%207&cents=450';
  const signatureOf = (body) => ({ 'X-Signature': createHmac('sha256', 'tea').update(body).digest('hex') });
  const post = (request) => send(recipeWith('X-Signature'), '/hooks/paid', { method: 'POST', ...request });

  test('reaches the handler with its fields converted', async () => {
    const { body } = await post({ ...form(fields), headers: signatureOf(fields) });
    expect(body).toEqual({ order: 'A 7', cents: 450 });
  });

  test.each([
    ['a changed field', { ...form('order=A%207&cents=1'), headers: signatureOf(fields) }],
    ['no signature', form(fields)],
    ['a short signature', { ...form(fields), headers: { 'X-Signature': 'ab' } }],
    ['unsigned JSON', { json: { order: 'A', cents: 1 } }],
    ['another type', { body: fields, type: 'text/csv' }],
    ['no body', {}],
  ])('is rejected with %s', async (_case, request) => {
    expect((await post(request)).status).toBe(403);
  });
});

describe('mounting', () => {
  const linesWith = (text) => blocksOf(pages['docs/rest.md'], 'text').find((block) => block.includes(text));

  test.each([
    ['above api.before', linesWith('helmet()'), true],
    ['below api.before', "app.use('/api', api.before, helmet(), cors(), router, api.after)", false],
  ])("whether a body's error has the headers of cors and helmet %s", async (_place, code, hasHeaders) => {
    const app = express();
    const names = { app, api: restApi(), router: express.Router(), cors, helmet };
    new Function(...Object.keys(names), code)(...Object.values(names));
    const { status, headers } = await send(app, '/api/users', {
      body: '{',
      headers: { Origin: 'https://app.example' },
    });
    expect(status).toBe(400);
    expect('access-control-allow-origin' in headers).toBe(hasHeaders);
    expect('content-security-policy' in headers).toBe(hasHeaders);
  });

  test.each([
    [linesWith('outer.use'), '/api/users/:id'],
    ["app.use('/api', api.before, router, api.after)", '/api/users/:id'],
    ["outer.use('/api', api.before, router, api.after)", '/users/:id'],
  ])('after %s OpenTelemetry finds the route %s', async (MOUNT, route) => {
    const { body } = await runNode(['__tests__/full/fixtures/traced-route.cjs'], '', { MOUNT });
    expect(body).toEqual({ status: 200, route });
  });
});
