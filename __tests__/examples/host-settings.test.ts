import { app } from '../../examples/host-settings/app';
import { send } from '../support/http';

const host = { name: 'pluto.lan', IpAddress: '192.168.1.23' };

test.each([
  [JSON.stringify(host), { state: 'success' }],
  [
    JSON.stringify({ ...host, name: 'test4' }),
    {
      type: 'NotValid',
      message: 'Validation failed',
      attributes: [{ parameter: 'name', value: 'test4', error: 'valid_hostname_fqdn' }],
    },
  ],
  ['{', { type: 'InvalidInput', message: expect.stringContaining('position 1') }],
])('validates %s', async (body, expected) => {
  expect((await send(app, '/hosts/validate', { body })).body).toEqual(expected);
});

test('a created host shows in the records, the hints and the raw output', async () => {
  expect((await send(app, '/hosts/create', { json: host })).text).toMatch(/"status":"success".*\n$/);
  expect((await send(app, '/hosts/read')).body[1]).toEqual({
    name: 'pluto.lan',
    type: 'local',
    props: { IpAddress: '192.168.1.23', Description: '' },
  });
  expect((await send(app, '/hosts/hints')).body).toMatchObject({
    count: 1,
    details: { 'pluto.lan': 'missing_description' },
  });
  expect((await send(app, '/hosts/execute')).text).toBe('192.168.1.22 goofy\n192.168.1.23 pluto.lan\n');
});
