// Compiled as an ES module and as CommonJS, under the consumer's own tsc and Express types.
import assert from 'node:assert/strict';
import type { AddressInfo } from 'node:net';
import express from 'express';
import { ApiError, coerceParams, envelope, errors, reply, restApi } from 'express-envelope';
import { runCli } from 'express-envelope/cli';
import { createClient } from 'express-envelope/client';
import { openApi } from 'express-envelope/openapi';

const router = express.Router();
router.all('/double', coerceParams({ n: { type: 'int', required: true } }), (_req, res) => {
  // @ts-expect-error n is inferred as a number
  const text: string = res.locals.params.n;
  reply(res, [res.locals.params.n * 2, typeof text]);
});
const [api, rest] = [envelope(), restApi()];
const app = express().use('/json', api.before, router, api.after);
const restApp = express().use('/api', rest.before, router, rest.after);

const { paths } = openApi(app, { info: { title: 'Double', version: '1' }, mounts: ['/json'] });
assert.deepEqual(Object.keys(paths), ['/json/double']);

const server = app.listen(0, '127.0.0.1', async () => {
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/json`;
  assert.match(await (await fetch(`${url}/double?n=21`)).text(), /"payload":\[42,"number"\]/);
  assert.ok(errors.Denied() instanceof ApiError);
  assert.equal(await runCli(app, { argv: ['double', '--n', '2'] }), 0);
  assert.deepEqual(await createClient({ url }).call('double', { n: 1 }), [2, 'number']);
  assert.equal(await runCli(restApp, { mount: '/api', argv: ['double', '--n', '2'] }), 0);
  console.log('served');
  server.close();
  server.closeAllConnections();
});
