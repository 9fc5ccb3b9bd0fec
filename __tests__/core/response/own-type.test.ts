import { respond } from 'express-envelope';
import { z } from 'zod';
import { apiWith, ask, hinted, send } from '../../support/http';

const typed = (type, result, description = {}) =>
  respond(description, async (_req, res) => {
    res.type(type);
    return result;
  });

test.each([
  ['csv', 'a,é\n', 'text/csv', 'a,é\n'],
  ['csv', '', 'text/csv', ''],
  ['png', Buffer.from('PNG'), 'image/png', 'PNG'],
  ['json', 'a', 'application/json', '"a"'],
  ['application/geo+json', 'a', 'application/geo+json', '"a"'],
  ['csv', { a: 1 }, 'application/json', '{"a":1}'],
])('under the type %s, %j is sent as %s', async (type, result, sentType, sent) => {
  const { headers, text } = await ask(typed(type, result));
  expect([headers['content-type'].split(';')[0], text, headers['x-content-type-options']]).toEqual([
    sentType,
    sent,
    'nosniff',
  ]);
});

test('status and returns still apply, and there is no envelope', async () => {
  const returns = z.string().trim();
  const app = apiWith({
    '/x': typed('text', ' a ', { status: 201, returns }),
    '/bad': typed('text', 1, { returns }),
  });
  expect(await send(app, '/json/x')).toMatchObject({ status: 201, text: 'a' });
  expect([(await send(app, '/json/bad')).body.resultCode, hinted()]).toEqual(['FOSSIL-1103', []]);
});

test("a default type from earlier middleware does not turn a caller's text into HTML", async () => {
  const asHtml = (_req, res, next) => next(void res.type('html'));
  const { headers, text } = await ask([asHtml, respond(() => '<script>')]);
  expect([headers['content-type'], text]).toEqual(['application/json; charset=utf-8', '"<script>"']);
});
