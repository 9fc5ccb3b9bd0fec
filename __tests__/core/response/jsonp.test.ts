import { errors, reply, writeEnvelope, writeErrors } from 'express-envelope';
import { apiWith, appWith, send, throwing } from '../../support/http';

const routes = { '/x': (_req, res) => reply(res.status(201), '</script>\u2028\u2029') };
const api = apiWith(routes, { jsonp: true, httpStatus: 'real' });

test.each(['cb', '$._a1.b[0].if', 'format', 'x'.repeat(128)])('wraps the body in %s(...)', async (name) => {
  const { status, headers, text } = await send(api, `/json/x?jsonp=${encodeURIComponent(name)}`);
  expect([status, headers['content-type']]).toEqual([200, 'application/javascript; charset=utf-8']);
  expect([text.slice(0, name.length + 2), text.slice(-2)]).toEqual([`${name}({`, '})']);
  expect(text).toContain('"payload":"\\u003c/script>\\u2028\\u2029"');
});

test('delivers errors with status 200, also when the envelope is what failed', async () => {
  const { status, text } = await send(api, '/json/x?jsonp=cb', { body: '{bad' });
  expect([status, text]).toEqual([200, expect.stringMatching(/^cb\({.*"FOSSIL-1101".*}\)$/)]);
});

test.each(['alert(1)//', 'a b', 'a..b', '1a', 'a[b]', 'a\n', 'é', '', 'while', 'import', 'x'.repeat(129)])(
  'refuses the name %j as plain JSON, before the handler runs',
  async (jsonp) => {
    const handler = jest.fn();
    const app = apiWith({ '/x': handler }, { jsonp: true });
    for (const { body, headers } of [
      await send(app, `/json/x?jsonp=${encodeURIComponent(jsonp)}`),
      await send(app, '/json/x', { json: { jsonp } }),
      await send(
        appWith(writeEnvelope({ jsonp: true }), handler, writeErrors()),
        `/?jsonp=${encodeURIComponent(jsonp)}`,
      ),
      await send(
        appWith(throwing(errors.Denied()), writeErrors({ jsonp: true })),
        `/?jsonp=${encodeURIComponent(jsonp)}`,
      ),
    ]) {
      expect(headers['content-type']).toMatch(/^application\/json/);
      expect(body.resultCode).toBe('FOSSIL-1101');
      expect(body.resultText).toBe(
        'jsonp must be identifiers joined by dots or [digits], 128 characters at most',
      );
    }
    expect(handler).not.toHaveBeenCalled();
  },
);

test('is ignored with a warning unless it is turned on', async () => {
  const { body } = await send(apiWith(routes), '/json/x?jsonp=cb');
  expect(body.warnings).toEqual([{ code: 903, text: expect.stringContaining('JSONP turned off') }]);
});
