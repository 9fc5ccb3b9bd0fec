import { errors, esmithRecord, hints, problemFormat, reply, warn } from 'express-envelope';
import { formats } from '../../support/formats';
import { apiWith, send, throwing } from '../../support/http';

const headers = { 'X-Request-Id': 'sGH28YBJ' };
const answer = (format, handler, more = {}) =>
  send(apiWith({ '/x': handler }, { format }), '/json/x', { headers: { ...headers, ...more } });

test.each([
  ['LoginNoMatch', 401, 'AuthenticationError', 'CredentialsInvalid', false],
  ['MissingAuth', 401, 'AuthenticationError', 'SessionInvalid', false],
  ['Denied', 403, 'AuthenticationError', 'CodeInsufficientPrivileges', false],
  ['Unknown', 500, 'Fault', 'ServerFailure', false],
  ['Overload', 503, 'Fault', 'Overload', true],
  ['NotImplemented', 501, 'Fault', 'CodeCurrentlyNotSupported', false],
  ['InvalidArguments', 400, 'ValidationError', 'ValidationFailed', false],
  ['ResourceNotFound', 404, 'StateError', 'ResourceNotFound', false],
])('SetOps calls %s by its own name', async (name, status, type, code, temporary) => {
  const response = await answer(formats.service, throwing(errors[name]()));
  expect([response.status, response.body]).toEqual([
    status,
    { type, code, temporary, request_id: 'sGH28YBJ' },
  ]);
});

test.each([
  [
    errors.Generic('No disk', { details: { output: 'df failed' } }),
    { type: 'Error', message: 'No disk', attributes: { output: 'df failed' } },
  ],
  [errors.EventFailed('See the log'), { type: 'EventFailed', message: 'See the log' }],
  [errors.InvalidRequest('No JSON'), { type: 'InvalidInput', message: 'No JSON' }],
  [errors.InvalidArguments('Pick one'), { type: 'NotValid', message: 'Pick one', attributes: [] }],
])('NethServer error %# has its type', async (error, body) => {
  expect((await answer(formats.nethServer, throwing(error))).body).toEqual(body);
});

test.each([
  [undefined, { state: 'success' }],
  [null, null],
  [{}, {}],
  [
    esmithRecord('Key', 'Kind', { Name: 'A', TYPE: 'b' }),
    { name: 'Key', type: 'Kind', props: { Name: 'A', TYPE: 'b' } },
  ],
  [hints({ details: {} }), { count: 0, details: null, message: null, link: null }],
  [
    hints({ message: 'm', link: 'https://docs.example' }),
    { count: 1, details: null, message: 'm', link: 'https://docs.example' },
  ],
  [
    hints({ details: { a: 'x', b: 'y' } }),
    { count: 2, details: { a: 'x', b: 'y' }, message: null, link: null },
  ],
])('NethServer success %# is bare', async (payload, body) => {
  expect((await answer(formats.nethServer, (_req, res) => reply(res, payload))).body).toEqual(body);
});

test.each([
  [{}, { type: 'about:blank', title: 'Not Found' }],
  [
    { typeBase: 'https://api.example/errors/' },
    { type: 'https://api.example/errors/ResourceNotFound', title: 'No such resource' },
  ],
])('a problem with %j has a title that belongs to its type', async (options, expected) => {
  const response = await answer(problemFormat(options), throwing(errors.ResourceNotFound('No page')), {
    Accept: 'application/json',
  });
  expect(response.body).toEqual({
    ...expected,
    status: 404,
    detail: 'No page',
    code: 3006,
    requestId: 'sGH28YBJ',
  });
  expect(response.headers['content-type']).toBe('application/problem+json; charset=utf-8');
});

test.each(['service', 'problem'])('%s sends no payload as 204', async (name) => {
  expect(await answer(formats[name], (_req, res) => reply(res))).toMatchObject({ status: 204, text: '' });
});

test.each(['service', 'nethServer', 'problem'])(
  '%s keeps the ETag, and puts warnings in a header',
  async (name) => {
    const handler = (_req, res) => {
      warn(res, 1, 'é\r\nSet-Cookie: a');
      reply(res, [1]);
    };
    const first = await answer(formats[name], handler);
    expect(JSON.parse(first.headers['x-envelope-warnings'])).toEqual([
      { code: 1, text: 'é\r\nSet-Cookie: a' },
    ]);
    expect((await answer(formats[name], handler, { 'If-None-Match': first.headers.etag })).status).toBe(304);
  },
);
