// The tests run in order, and between them produce each object of NethServer's protocol.
import { app } from '../../../examples/host-settings/app';
import { send } from '../../support/http';
import { runNode } from '../support/spawn';

const goofy = {
  name: 'goofy',
  type: 'local',
  props: { Description: 'Goofy workstation', IpAddress: '192.168.1.22' },
};
const hostNamed = (name, IpAddress = '192.168.1.23') => ({ name, type: 'local', props: { IpAddress } });
const notValid = (parameter, value, error) => ({
  type: 'NotValid',
  message: 'Validation failed',
  attributes: [{ parameter, value, error }],
});
const call = async (command, json = undefined) => (await send(app, `/hosts/${command}`, { json })).body;

test('it takes the record that it gives', async () => {
  expect(await call('read')).toEqual([goofy]);
  expect(await call('validate', goofy)).toEqual({ state: 'success' });
});

test.each([
  [JSON.stringify(hostNamed('test4')), notValid('name', 'test4', 'valid_hostname_fqdn')],
  [JSON.stringify(hostNamed('a.lan', 'x')), notValid('IpAddress', 'x', 'invalid_format')],
  ['{', { type: 'InvalidInput', message: expect.stringContaining('position 1') }],
  ['', { type: 'InvalidInput', message: 'No JSON data available' }],
])('it refuses %s', async (body, expected) => {
  expect((await send(app, '/hosts/validate', { body })).body).toEqual(expected);
});

test('saving streams an event, and shows in the hints and the raw output', async () => {
  const { text } = await send(app, '/hosts/create', { json: hostNamed('a.lan') });
  const common = { pid: process.pid, event: 'host-save' };
  const stepLines = (step, action, progress) => [
    { ...common, step, action, state: 'running' },
    { ...common, step, action, state: 'done', progress, exit: 0, time: expect.stringMatching(/^\d+\.\d+$/) },
  ];
  expect(
    text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line)),
  ).toEqual([
    { ...common, steps: 2, args: '' },
    ...stepLines(1, 'S05save-record', '0.50'),
    ...stepLines(2, 'S90adjust-services', '1.00'),
    { ...common, status: 'success' },
  ]);
  await call('update', hostNamed('goofy', '192.168.1.22'));
  const details = { goofy: 'missing_description', 'a.lan': 'missing_description' };
  expect(await call('hints')).toEqual({ count: 2, details, message: null, link: null });
  expect((await send(app, '/hosts/execute')).text).toBe('192.168.1.22 goofy\n192.168.1.23 a.lan\n');
});

test('deleting can fail in two ways, and leaves a general hint', async () => {
  expect(await call('delete', { name: 'b' })).toEqual({
    type: 'Error',
    message: 'No such resource',
    attributes: { output: 'b: no such key' },
  });
  await call('delete', { name: 'a.lan' });
  expect(await call('delete', { name: 'goofy' })).toEqual({
    type: 'EventFailed',
    message: 'See /var/log/messages',
  });
  expect(await call('hints')).toEqual({
    count: 1,
    details: null,
    message: 'must_add_a_host',
    link: expect.stringMatching(/^https:/),
  });
});

test.each([
  ['read', '', 0, [goofy]],
  ['validate', JSON.stringify(goofy), 0, { state: 'success' }],
  ['validate', JSON.stringify(hostNamed('test4')), 1, notValid('name', 'test4', 'valid_hostname_fqdn')],
  ['validate', '', 1, { type: 'InvalidInput' }],
])('as a script, %s with %j exits with %d', async (command, input, status, body) => {
  expect(
    await runNode(['--import', 'tsx', 'examples/host-settings/script.ts', command], input),
  ).toMatchObject({ status, body, stderr: '' });
});
