import { app } from '../../examples/existing-app/app';
import { send } from '../support/http';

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
