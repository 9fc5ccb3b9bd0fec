import { setTimeout as pause } from 'node:timers/promises';
import express from 'express';
import {
  authenticate,
  coerceParams,
  envelope,
  envelopeOf,
  fossilFormat,
  reply,
  requireUser,
  respond,
  warn,
} from 'express-envelope';
import { apiWith, send } from '../../support/http';

const shared = { title: 'Shop' };

test.each([
  ['its own', (_req, res) => res.locals],
  ["the app's", (req) => req.app.locals],
  ['one shared object', () => shared],
])(
  "with %s as res.locals, no request sees another's token, payload, warning or id",
  async (_name, localsOf) => {
    const auth = authenticate({ verify: (token) => pause(token.length % 5, token) });
    const show = respond(async (req, res) => {
      warn(res, 1, `for ${envelopeOf(req).requestId}`);
      await pause(res.locals.params.n % 7);
      return [res.locals.user ?? 'guest', envelopeOf(req).authToken ?? 'none', res.locals.params.n];
    });
    const app = express().use((req, res, next) => next(void (res.locals = localsOf(req, res))));
    apiWith({ '/x': [auth, coerceParams({ n: 'int' }), show], '/guarded': [requireUser(), show] }, {}, app);

    await Promise.all(
      Array.from({ length: 40 }, async (_item, n) => {
        const authToken = n % 3 ? `user-${'x'.repeat(n)}` : undefined;
        const { body } = await send(app, '/json/x', { json: { authToken, requestId: n, payload: { n } } });
        expect([body.payload, body.requestId, body.warnings]).toEqual([
          [authToken ?? 'guest', authToken ?? 'none', n],
          n,
          [{ code: 1, text: `for ${n}` }],
        ]);
      }),
    );
    expect((await send(app, '/json/guarded')).body.resultCode).toBe('FOSSIL-2001');
    expect([shared, app.locals.user, app.locals.params]).toEqual([{ title: 'Shop' }, undefined, undefined]);
  },
);

test('replacing res.locals loses neither the payload nor the format, and keeps what the app put there', async () => {
  const replace = (_req, res, next) => next(void (res.locals = { title: 'Shop' }));
  const routes = { '/x': [replace, coerceParams({ n: 'int' }), (_req, res) => reply(res, res.locals)] };
  const { body } = await send(apiWith(routes, { format: fossilFormat({ marker: 'shop' }) }), '/json/x', {
    json: { payload: { n: 1 } },
  });
  expect(body).toMatchObject({ shop: '1', payload: { title: 'Shop', params: { n: 1 } } });
});

describe('a preset that the request has left', () => {
  const origin = 'https://partner.example';
  const first = () => envelope({ unknownCommand: false, trustedOrigins: [origin] });
  const second = (app) =>
    apiWith({ '/x': (req, res) => reply(res, envelopeOf(req)) }, { requestEnvelope: false }, app);
  const passing = ({ before, after }) => express().use('/json', before, after);
  const skipping = ({ before, after }) =>
    express().use(express.Router().use(before, (_req, _res, next) => next('router'), after));

  test.each([
    ['by its end', passing],
    ["by next('router')", skipping],
  ])('%s takes its trust and its fields with it', async (_how, mount) => {
    const app = second(mount(first()));
    const foreign = { json: {}, type: 'text/plain', headers: { origin, cookie: 'login=1' } };
    expect((await send(app, '/json/x', foreign)).body.resultCode).toBe('FOSSIL-2002');
    const json = { authToken: 't', requestId: 1, payload: 2 };
    expect((await send(app, '/json/x', { json })).body.payload).toEqual({ payload: json, mode: 'http' });
  });

  test('takes its warnings with it, and leaves those from before it', async () => {
    const { before, after } = first();
    const early = (_req, res, next) => next(void warn(res, 1, 'early'));
    const { body } = await send(second(express().use(early, before, after)), '/json/x', {
      json: { unknown: 1 },
    });
    expect(body.warnings).toEqual([{ code: 1, text: 'early' }]);
  });

  test('takes its format with it when OPTIONS passes', async () => {
    const app = apiWith({}, { format: fossilFormat({ marker: 'shop' }) }).use((_req, res) => reply(res));
    expect((await send(app, '/json/x', { method: 'OPTIONS' })).body.fossil).toBe('1');
  });
});
