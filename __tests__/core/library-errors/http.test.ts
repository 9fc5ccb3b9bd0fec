import Boom from '@hapi/boom';
import express from 'express';
import { errors } from 'express-envelope';
import createError from 'http-errors';
import { apiWith, appWith, send, throwing } from '../../support/http';

const answerTo = (thrown) => send(apiWith({ '/x': throwing(thrown) }, { httpStatus: 'real' }), '/json/x');

test.each([
  [400, 3001],
  [422, 3001],
  [401, 2001],
  [403, 2002],
  [404, 3006],
  [410, 3006],
  [409, 3005],
  [408, 1105],
  [504, 1105],
  [429, 1901],
  [503, 1901],
  [501, 1108],
  [418, 1101],
  [502, 1103],
])('status %i becomes %i, and shows its message only if that is exposable', async (status, code) => {
  for (const [thrown, shown] of [
    [createError(status, 'why'), status < 500],
    [new Boom.Boom('why', { statusCode: status }), status < 500],
    [Object.assign(new Error('why'), { status }), false],
    [Object.assign(new Error('why'), { statusCode: status }), false],
  ]) {
    const answer = await answerTo(thrown);
    expect([answer.status, answer.body.resultCode]).toEqual([status, `FOSSIL-${code}`]);
    expect(answer.text.includes('why')).toBe(shown);
  }
});

test('the expose flag wins both ways', async () => {
  expect((await answerTo(createError(503, 'Back at noon', { expose: true }))).body.resultText).toBe(
    'Back at noon',
  );
  expect((await answerTo(createError(401, 'why', { expose: false }))).text).not.toContain('why');
  expect((await answerTo(Object.assign(errors.Denied('why'), { expose: false }))).text).not.toContain('why');
});

test.each([
  ['http-errors', createError(401, { headers: { 'WWW-Authenticate': 'Basic' } })],
  ['Boom', Boom.unauthorized(null, 'Basic')],
  ['a plain error', Object.assign(new Error(), { status: 401, headers: { 'WWW-Authenticate': 'Basic' } })],
])('the headers of %s are sent', async (_name, thrown) => {
  expect((await answerTo(thrown)).headers['www-authenticate']).toBe('Basic');
});

test("an error's headers cannot break the body's framing", async () => {
  const headers = { 'Content-Length': 1, 'content-encoding': 'gzip', 'Cache-Control': 'public' };
  expect(await answerTo(createError(404, { headers }))).toMatchObject({
    headers: { 'cache-control': 'no-store' },
    body: { resultCode: 'FOSSIL-3006' },
  });
});

test("Express's own URIError is 3001", async () => {
  const { body } = await send(apiWith({ '/:name': throwing('unreached') }), '/json/%FF');
  expect(body).toMatchObject({
    resultCode: 'FOSSIL-3001',
    resultText: expect.stringContaining('not valid UTF-8'),
  });
});

test.each([
  [{ body: '{"a":' }, 400, /unexpected end at position 5/],
  [{ body: '{"authToken":s3cret}' }, 400, /^(?!.*s3cret).*position 13/],
  [{ body: '"text"' }, 400, /object or array/],
  [{ json: ['x'.repeat(50)] }, 413, /limit is 30 bytes/],
  [{ json: {}, type: 'application/json; charset=koi8-r' }, 415, /KOI8-R/],
])('a global express.json() failing on %j is 1101', async (request, status, text) => {
  const app = apiWith({}, { httpStatus: 'real' }, appWith(express.json({ limit: 30 })));
  expect(await send(app, '/json/x?requestId=q', request)).toMatchObject({
    status,
    body: { resultCode: 'FOSSIL-1101', resultText: expect.stringMatching(text), requestId: 'q' },
  });
});
