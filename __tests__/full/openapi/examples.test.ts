import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createConfig, lintFromString } from '@redocly/openapi-core';
import { envelope } from 'express-envelope';
import { openApi } from 'express-envelope/openapi';
import { createApp } from '../../../examples/bookshelf/app';
import { openDatabase } from '../../../examples/bookshelf/database';
import { describeApp } from '../../../examples/bookshelf/document';
import { app as deployments } from '../../../examples/deployments/app';
import { app as existingApp } from '../../../examples/existing-app/app';
import { app as hostSettings } from '../../../examples/host-settings/app';
import { app as wiki } from '../../../examples/wiki/app';
import { typeErrors } from '../support/compile';
import { runExample } from '../support/docs';
import { answerChecker, faultsOf, info } from '../../support/document';
import { send, serve } from '../../support/http';
import { runNode } from '../support/spawn';

const bookshelf = (api = undefined) => createApp(openDatabase(':memory:'), api);

test.each([
  ['bookshelf', () => describeApp(bookshelf()), '/api/books/{id}'],
  ['bookshelf under envelope()', () => describeApp(bookshelf(envelope())), '/api/books/{id}'],
  ['wiki', () => openApi(wiki, { info }), '/json/wiki/get/{name}'],
  ['deployments', () => openApi(deployments, { info }), '/api/stages'],
  ['host-settings', () => openApi(hostSettings, { info }), '/hosts/read'],
  ['existing-app', () => openApi(existingApp, { info }), '/v2/products/{id}'],
])('the document of %s is valid, and the same each time', async (_name, make, path) => {
  expect(await faultsOf(make())).toBeUndefined();
  expect(Object.keys(make().paths)).toContain(path);
  expect(JSON.stringify(make())).toBe(JSON.stringify(make()));
});

test.each([
  [200, 'application/json', '{"id":1}', "must have required property 'isbn'"],
  [404, 'application/json', '{}', 'not as application/json'],
  [500, 'application/problem+json', '{"status":"500"}', 'must have required property'],
])('the check of answers fails on a wrong %d', (status, type, text, why) => {
  expect(() =>
    answerChecker(describeApp(bookshelf()))('GET', '/api/books/1', { status, type, text }),
  ).toThrow(why);
});

test("Redocly's recommended rules find no error in the bookshelf's document", async () => {
  const config = await createConfig({ extends: ['recommended'] });
  async function errorsIn(document) {
    const problems = await lintFromString({ source: JSON.stringify(document), config });
    return problems.filter(({ severity }) => severity === 'error').map(({ ruleId }) => ruleId);
  }
  const document = describeApp(bookshelf());
  expect(await errorsIn(document)).toEqual([]);
  expect(await errorsIn({ ...document, servers: [] })).toEqual(['no-empty-servers']);
});

test('the validator finds fault with a broken document', async () => {
  expect(await faultsOf({ ...describeApp(bookshelf()), info: {} })).toContain('title');
});

const PROGRAM = `
import createClient from 'openapi-fetch';
export async function run(baseUrl: string) {
  const client = createClient<paths>({ baseUrl });
  const body = { name: 'ada', password: 'long enough' };
  await client.POST('/api/users', { body });
  const headers = { Authorization: 'Bearer ' + (await client.POST('/api/login', { body })).data?.token };
  await client.POST('/api/books', { headers, body: { isbn: '9780141439587', title: 'Emma', author: 'Austen' } });
  const { data } = await client.GET('/api/books', { params: { query: { status: ['unread', 'read'], limit: 1 } } });
  const { error } = await client.GET('/api/books/{id}', { params: { path: { id: 9 } } });
  const params = { path: { id: 1 } };
  await client.PUT('/api/books/{id}/cover', {
    headers,
    params,
    // The generator types a binary member as a string, which is the one cast.
    body: { cover: new Blob([Uint8Array.of(137, 80, 78, 71, 13, 10, 26, 10, 0)]) as unknown as string },
    bodySerializer({ cover }) {
      const form = new FormData();
      form.append('cover', cover);
      return form;
    },
  });
  const cover = await client.GET('/api/books/{id}/cover', { params, parseAs: 'blob' });
  const answers: [string?, string?, number?] = [data?.books[0].title, error?.code, cover.data?.size];
  return answers;
}`;
const WRONG = `
const client = createClient<paths>();
client.POST('/api/books', { body: { title: 'Emma', author: 'Austen' } });
client.GET('/api/books', { params: { query: { status: ['lost'] } } });`;

test('a generated client compiles, refuses wrong calls, and runs', async () => {
  const app = bookshelf();
  const folder = mkdtempSync(join(tmpdir(), 'express-envelope-'));
  writeFileSync(join(folder, 'openapi.json'), (await send(app, '/openapi.json')).text);
  const { stdout: types } = await runNode([
    '__tests__/full/node_modules/openapi-typescript/bin/cli.js',
    join(folder, 'openapi.json'),
  ]);
  rmSync(folder, { recursive: true });

  expect(typeErrors({ 'right.mts': types + PROGRAM, 'wrong.mts': types + PROGRAM + WRONG })).toEqual([
    expect.stringMatching(/wrong.*'isbn' is missing/),
    expect.stringMatching(/wrong.*"lost"/),
  ]);
  expect(await runExample(PROGRAM, require).run(await serve(app))).toEqual(['Emma', 'ResourceNotFound', 9]);
});

test("under OpenTelemetry's instrumentation, the document and the 405 are the same", async () => {
  const [plain, traced] = await Promise.all(
    ['', '1'].map((TRACED) => runNode(['__tests__/full/fixtures/traced.cjs'], '', { TRACED })),
  );
  expect(plain.body).toMatchObject({
    isWrapped: false,
    allow: 'GET, HEAD',
    paths: { '/api/users/{id}': { get: { security: [{ bearer: [] }] } } },
  });
  expect(traced.body).toEqual({ ...plain.body, isWrapped: true });
});
