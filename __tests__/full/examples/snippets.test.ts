// Runs the examples of the manual that have no curl command under them.
import express from 'express';
import { respond, restApi, validateRequest } from 'express-envelope';
import { openApi } from 'express-envelope/openapi';
import Joi17 from 'joi17';
import * as v from 'valibot';
import * as yup from 'yup';
import * as mini from 'zod/mini';
import { z as zod3 } from 'zod3';
import { createApp } from '../../../examples/bookshelf/app';
import { openDatabase } from '../../../examples/bookshelf/database';
import { app as hostSettings } from '../../../examples/host-settings/app';
import { awaitExample, blocksOf, examples, exportOf, pages, runExample } from '../support/docs';
import { serve } from '../../support/http';

const info = { title: 'Books', version: '1' };

test.each(examples.filter(({ code }) => !/\.listen\(3000|^(?!.*=>).*\bawait /m.test(code)))(
  '$name runs, with no wrong option',
  async ({ code }) => {
    await expect(awaitExample(code, require)).resolves.toBeUndefined();
  },
);

test("the reference's call of runCli sets the exit status, in an app with no routes", async () => {
  const { code } = examples.find((one) => one.code.includes('await runCli'));
  jest.replaceProperty(process, 'argv', ['node', 'cli', 'nope']);
  jest.spyOn(process.stdout, 'write').mockImplementation((_text, done) => (done?.(), true));
  const shell = {};
  await awaitExample(code, require, { process: shell });
  expect(shell).toEqual({ exitCode: 1 });
});

describe('the client page', () => {
  /** Runs the page's example that has this text against an app, and gives what it logs. */
  async function logOf(text, app) {
    const code = blocksOf(pages['docs/client.md'], 'ts').find((one) => one.includes(text));
    const log = jest.fn();
    await awaitExample(code.replace('http://127.0.0.1:3000', await serve(app)), require, {
      console: { log },
    });
    return log.mock.calls;
  }

  test('calls the bookshelf, and shows what that prints', async () => {
    const [[books], error] = await logOf('books/99', createApp(openDatabase(':memory:')));
    expect(books).toEqual({ total: 0, books: [] });
    expect(blocksOf(pages['docs/client.md'], 'text')[0]).toContain(`\n${error.join(' ')}\n`);
  });

  test('uploads to the route of the OpenAPI page, which documents the form', async () => {
    const api = restApi();
    const app = express().use(api.before, exportOf('docs/openapi.md', 'covers', require), api.after);
    expect(await logOf('new FormData', app)).toEqual([[{ bytes: 3 }]]);
    const { content } = openApi(app, { info }).paths['/cover'].put.requestBody;
    expect(content['multipart/form-data'].schema.required).toEqual(['cover']);
  });

  test('reads a progress stream to its end', async () => {
    expect((await logOf('client.progress', hostSettings)).at(-1)).toEqual([expect.any(String), '1.00']);
  });
});

test("the streams page's client reads the events of that page's server", async () => {
  const [server, client] = blocksOf(pages['docs/streams.md'], 'ts');
  const listen = jest.spyOn(express.application, 'listen').mockImplementation(() => undefined);
  runExample(server, require);
  const code = client.replace('http://127.0.0.1:3000', await serve(listen.mock.contexts[0]));
  const log = jest.fn();
  await awaitExample(code, require, { console: { log } });
  expect(log.mock.calls).toEqual([
    ['progress', { percent: 50 }],
    ['done', { url: '/reports/7' }],
  ]);
});

test.each([
  ['zod3', zod3.object({ page: zod3.number().min(1), word: zod3.string().optional() })],
  ['zodMini', mini.object({ page: mini.number().check(mini.gte(1)), word: mini.optional(mini.string()) })],
  ['valibot', v.object({ page: v.pipe(v.number(), v.minValue(1)), word: v.optional(v.string()) })],
  ['joi17', Joi17.object({ page: Joi17.number().min(1).required(), word: Joi17.string() })],
  ['yup', yup.object({ page: yup.number().min(1).required(), word: yup.string() })],
])('the converter for %s describes a query and a response', (library, schema) => {
  const toJsonSchema = exportOf('docs/openapi.md', 'toJsonSchema', require)[library];
  const handlers = [validateRequest({ query: schema }), respond({ returns: schema }, () => ({ page: 1 }))];
  const app = express().get('/find', restApi().before, handlers);
  const { parameters, responses } = openApi(app, { info, toJsonSchema }).paths['/find'].get;
  const page = { type: 'number', minimum: 1 };
  expect(parameters).toMatchObject([{ name: 'page', required: true, schema: page }, { name: 'word' }]);
  expect(responses[200].content['application/json'].schema).toMatchObject({ properties: { page } });
});
