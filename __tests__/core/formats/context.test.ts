import { annotate, errors, fossilFormat, problemFormat, respond, restApi } from 'express-envelope';
import { documented, faultsOf } from '../../support/document';
import { apiWith, ask, hinted, send, throwing } from '../../support/http';

describe('context.req', () => {
  const format = {
    success: (_success, context) => ({ ...context, language: context.req.acceptsLanguages('en', 'de') }),
    error: (_failure, context) => ({ ...context, language: context.req.acceptsLanguages('en', 'de') }),
  };

  test.each([respond(() => 1), throwing(errors.NotFound())])(
    'is the request, and is not sent (%#)',
    async (handler) => {
      const { body } = await ask(handler, { format }, '', { headers: { 'accept-language': 'de' } });
      expect([body.language, 'req' in body]).toEqual(['de', false]);
    },
  );

  test('costs the document only its examples', async () => {
    const get = respond({ errors: [errors.NotFound] }, () => 1);
    const { document } = documented((router) => router.get('/x', get), {}, restApi({ format }));
    const { responses } = document.paths['/api/x'].get;
    expect([await faultsOf(document), Object.keys(responses), responses[404].content]).toEqual([
      undefined,
      ['200', '404', 'default'],
      { 'application/json': { schema: {} } },
    ]);
  });
});

const own = (success) => ({ ...problemFormat(), success });

test.each([
  ['problemFormat', problemFormat(), 1],
  ['fossilFormat', fossilFormat(), 1],
  ['a format that leaves it out', own(({ payload }) => ({ data: payload })), 1],
  ['a format that sends it', own(({ payload, meta }) => ({ data: payload, ...meta })), 0],
  ['a format that sends all', own((success) => success), 0],
])('for meta under %s the log has a line this often: %#', async (_name, format, count) => {
  const list = respond((_req, res) => {
    annotate(res, { meta: { total: 9 } });
    return [];
  });
  const app = apiWith({ '/x': list, '/plain': respond(() => []) }, { format });
  for (const path of ['x', 'x', 'plain']) await send(app, `/json/${path}`);
  expect(hinted()).toEqual(Array(count).fill(expect.stringContaining('GET /json/x gave meta')));
});
