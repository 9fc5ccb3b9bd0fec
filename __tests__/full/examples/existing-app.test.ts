import { openApi } from 'express-envelope/openapi';
import { app } from '../../../examples/existing-app/app';
import { checkedFetch } from '../../support/document';
import { send, serve } from '../../support/http';

test("the app's own routes answer as before", async () => {
  const form = { body: 'a=1', type: 'application/x-www-form-urlencoded' };
  expect((await send(app, '/contact', form)).body).toEqual({ received: { a: '1' } });
});

test.each(['text/plain', 'application/json'])('the beacon route takes %s', async (type) => {
  expect((await send(app, '/beacon', { json: { a: 1 }, type })).body).toEqual({ received: { a: 1 } });
});

test('only /v2 has envelopes', async () => {
  expect((await send(app, '/products?limit=1')).body).toEqual([{ id: 1, name: 'Kettle' }]);
  expect((await send(app, '/v2/products')).body.payload).toHaveLength(2);
  expect(await send(app, '/v2/products/3')).toMatchObject({
    status: 404,
    body: { resultCode: 'FOSSIL-3006' },
  });
});

test.each([
  [
    '/api/users?limit=1',
    200,
    { success: true, message: 'Users found', data: [{ id: 1, name: 'Ada' }], meta: { total: 2 } },
  ],
  ['/api/users/2', 200, { success: true, message: 'User found', data: { id: 2, name: 'Grace' } }],
  ['/api/users/3', 404, { success: false, message: 'No such user', code: 'NO_USER' }],
  [
    '/api/users?limit=0',
    400,
    {
      success: false,
      message: 'Invalid parameters',
      errors: [{ field: 'limit', message: expect.stringContaining('>=1') }],
    },
  ],
])("%s has the app's own envelope, as its document says", async (path, status, body) => {
  const misfits = [];
  const document = openApi(app, { info: { title: 'Shop', version: '1' }, mounts: ['/api', '/v2'] });
  const answer = await checkedFetch(document, misfits)(`${await serve(app)}${path}`, { method: 'GET' });
  expect([answer.status, await answer.json(), misfits]).toEqual([status, body, []]);
});
