import { app } from '../../examples/deployments/app';
import { send } from '../support/http';

const rest = { temporary: false, request_id: expect.any(String) };
const invalid = (errors) => ({
  type: 'ValidationError',
  code: 'ValidationFailed',
  validation_errors: errors,
  ...rest,
});
const commit = (createApp) => ({ changeset: { commands: [{ createApp }] } });

test.each([
  ['/stages?limit=1', undefined, 200, ['production']],
  ['/stages?limit=101', undefined, 422, invalid({ limit: ['greater_than_threshold'] })],
  ['/stages/nope', undefined, 404, { type: 'StateError', code: 'StageDoesNotExist', ...rest }],
  ['/stages', { name: 'test' }, 201, { name: 'test', apps: [] }],
  ['/stages', { name: 'production' }, 409, { type: 'StateError', code: 'StageAlreadyExists', ...rest }],
  ['/stages', { name: 'x' }, 422, invalid({ name: ['too_short'] })],
  ['/stages', { name: 'A B' }, 422, invalid({ name: ['stage_name_invalid'] })],
  [
    '/stages/production/commits',
    commit('web'),
    422,
    { ...invalid({ changeset: { 'commands[0]': ['taken'] } }), code: 'ChangesetInvalid' },
  ],
  ['/stages', { name: '' }, 422, invalid({ name: ['required'] })],
  [
    '/sessions',
    { password: 'wrong' },
    401,
    { type: 'AuthenticationError', code: 'CredentialsInvalid', ...rest },
  ],
  ['/backups', {}, 401, { type: 'AuthenticationError', code: 'SessionInvalid', ...rest }],
  ['/stages/production/commits', commit('worker'), 204, undefined],
])('%s with %j is %d', async (path, json, status, body) => {
  const response = await send(app, `/api${path}`, { json });
  expect([response.status, response.body]).toEqual([status, body]);
});

test('a backup is a Fault', async () => {
  const { token } = (await send(app, '/api/sessions', { json: { password: 'demo' } })).body;
  const { status, body } = await send(app, '/api/backups', {
    json: {},
    headers: { authorization: `Bearer ${token}` },
  });
  expect([status, body]).toEqual([500, { type: 'Fault', code: 'ServerFailure', ...rest }]);
});
