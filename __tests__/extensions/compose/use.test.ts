import express from 'express';
import {
  authenticate,
  coerceParams,
  deadline,
  errors,
  provide,
  requireUser,
  respond,
  restApi,
  validateParams,
  validateRequest,
  writeEnvelope,
  writeErrors,
} from 'express-envelope';
import { openApi } from 'express-envelope/openapi';
import { z } from 'zod';
import { drain, gate, hinted, logged, send, throwing } from '../../support/http';

const locals = (_req, res) => ({ ...res.locals });
const asAda = { headers: { authorization: 'Bearer ada' } };

function apiOf(fill) {
  const api = restApi();
  return express().use(api.before, fill(express.Router()), api.after);
}
const using = (use, handler = locals, query = '', request = undefined) =>
  send(
    apiOf((router) => router.all('/x', respond({ use }, handler))),
    `/x${query}`,
    request,
  );

/** A middleware and a provider that note their runs in `ran`. */
function noting() {
  const ran = [];
  const plain = (name) => (_req, _res, next) => next(void ran.push(name));
  const giver = (name, use = []) => provide({ use }, () => (ran.push(name), { [name]: ran.length }));
  return { ran, plain, giver };
}

describe('a use list', () => {
  test('runs in order, through nested providers and arrays, and each middleware once', async () => {
    const { ran, plain, giver } = noting();
    const first = plain('first');
    const inner = giver('inner', [first]);
    const { body } = await using([giver('outer', [inner, [plain('second'), first]]), inner, first]);
    expect([ran, body]).toEqual([['first', 'inner', 'second', 'outer'], { inner: 2, outer: 4 }]);
  });

  test.each([
    ['its route', (router, cart, show) => router.get('/carts/:id', cart, show), 1],
    ['its path', (router, cart, show) => router.use('/carts/:id', cart).get('/carts/:id', show), 1],
    ['its router', (router, cart, show) => router.use(cart).get('/carts/:id', show), 1],
    ['another value of :id', (router, cart, show) => router.use('/:id', cart).get('/carts/:id', show), 2],
  ])('meets a provider that has run for %s', async (_where, mount, runs) => {
    const { ran, giver } = noting();
    const cart = giver('cart');
    const app = apiOf((router) => mount(router, cart, respond({ use: [cart] }, locals)));
    expect([(await send(app, '/carts/7')).body, ran.length]).toEqual([{ cart: runs }, runs]);
  });

  test.each([
    ['throws', throwing(errors.Gone()), 410],
    ['rejects', () => Promise.reject(errors.Gone()), 410],
    ['rejects with nothing', () => Promise.reject(), 500],
    ['passes an error on later', (_req, _res, next) => setImmediate(next, errors.Gone()), 410],
    ['responds', (_req, res) => res.sendStatus(418), 418],
    ['skips the route', (_req, _res, next) => next('route'), 404],
    ['leaves the router', (_req, _res, next) => next('router'), 404],
  ])('stops at a middleware that %s', async (_what, middleware, status) => {
    const handler = jest.fn();
    expect([(await using([middleware, handler], handler)).status, handler.mock.calls]).toEqual([status, []]);
  });

  test('runs the handler once for a middleware that calls next twice', async () => {
    const handler = jest.fn(() => 1);
    await using([(_req, _res, next) => (next(), next())], handler);
    expect([handler.mock.calls.length, logged()]).toEqual([1, '']);
  });

  test.each([
    ['next', (next) => next()],
    ['an error', (next) => next(new Error('late'))],
  ])('stops at its deadline, whether a slow middleware then gives %s', async (_what, finish) => {
    const later = jest.fn();
    const slow = (_req, res, next) => res.once('finish', () => finish(next));
    expect((await using([deadline(1), slow, later], later)).status).toBe(504);
    await drain();
    expect([later.mock.calls, logged().includes('late')]).toEqual([[], false]);
  });

  test.each([
    [
      [
        validateRequest({ query: z.object({ a: z.int() }) }),
        validateRequest({ query: z.object({ b: z.int() }) }),
      ],
      'query',
    ],
    [[coerceParams({ a: 'int' }), validateParams(z.object({ b: z.int() }))], 'params'],
  ])('merges what two validators give under one name (%#)', async (use, name) => {
    expect((await using(use, locals, '?a=1&b=2&c=3')).body).toEqual({ [name]: { a: 1, b: 2 } });
  });

  test('gives what a validator gave, though it has run before and another has run since', async () => {
    const checking = (name, options = {}) =>
      validateRequest({ params: z.object({ [name]: z.int() }) }, options);
    const team = provide({ use: [checking('team', { replace: true })] }, () => {});
    const show = respond({ use: [team] }, (req, res) => [res.locals.params, req.params.team]);
    const app = apiOf((router) =>
      router.use('/:team', team).get('/:team/:project', checking('project'), show),
    );
    expect((await send(app, '/1/2')).body).toEqual([{ team: 1 }, 1]);
  });

  test.each([
    ['only after it', (router) => router, 401, 1],
    ['on the router too', (router, auth) => router.use(auth), 200, 0],
  ])('says so if requireUser has an authenticate %s', async (_where, mount, status, hints) => {
    const auth = authenticate({ verify: String });
    const app = apiOf((router) =>
      mount(router, auth).get('/x', respond({ use: [requireUser(), auth] }, locals)),
    );
    expect([(await send(app, '/x', asAda)).status, hinted().length]).toEqual([status, hints]);
  });

  test('keeps wrapJson to its route', async () => {
    const pass = respond({ use: [writeEnvelope({ wrapJson: true })] }, (_req, _res, next) => next());
    const app = express()
      .get('/x', pass)
      .get('/x', (_req, res) => res.json('bare'));
    expect((await send(app, '/x')).body).toBe('bare');
  });

  test.each([
    [{ use: requireUser() }, /use must be an array of middlewares/],
    [{ use: [undefined] }, /use must be an array of middlewares/],
    [{ use: [writeErrors()] }, /use has writeErrors, which is an error middleware/],
    [
      {
        use: [
          authenticate({ verify: String }),
          provide({ use: [authenticate({ verify: String })] }, () => {}),
        ],
      },
      /two authenticate middlewares/,
    ],
  ])('is checked at start-up (%#)', (description, message) => {
    expect(() => respond(description, locals)).toThrow(message);
    expect(() => provide(description, locals)).toThrow(message);
  });
});

describe('provide', () => {
  const auth = authenticate({ verify: (token) => token });

  test('works before a plain handler, and leaves that free to respond later', async () => {
    const team = provide({ use: [auth, requireUser()] }, async (_req, res) => ({
      team: `${res.locals.user}'s`,
    }));
    const app = apiOf((router) =>
      router.get(
        '/x',
        team,
        provide(() => {}),
        (_req, res) => setImmediate(() => res.json(res.locals.team)),
      ),
    );
    expect([(await send(app, '/x', asAda)).body, (await send(app, '/x')).status]).toEqual(["ada's", 401]);
  });

  test.each([
    ['redirects', (_req, res) => res.redirect('/login'), 302],
    ['sends a file', (_req, res) => res.status(403).sendFile(__filename), 403],
    ['returns an error', () => errors.Forbidden(), 403],
    ['returns false', () => false, 500],
    ['returns true', () => true, 500],
    ['returns null', () => null, 500],
    ['returns a model', () => new (class Cart {})(), 500],
  ])('does not let the request through when it %s', async (_what, give, status) => {
    const handler = jest.fn();
    expect([(await using([provide(give)], handler)).status, handler.mock.calls]).toEqual([status, []]);
  });

  test.each([
    ['another provider', provide(() => ({ user: 1 }))],
    ['authenticate, even for a guest', auth],
  ])('replaces no name of %s', async (_whose, earlier) => {
    expect((await using([earlier, provide(() => ({ user: 2 }))])).status).toBe(500);
    expect(logged()).toContain('res.locals has user already');
  });

  test('does not write to locals that the app shares', async () => {
    const shared = {};
    const share = (_req, res, next) => next(void (res.locals = shared));
    expect([(await using([share, provide(() => ({ a: 1 }))])).body, shared]).toEqual([{ a: 1 }, {}]);
  });

  test('gives nothing once a deadline has passed', async () => {
    const { open, opened } = gate();
    const handler = jest.fn();
    expect((await using([deadline(1), provide(() => opened)], handler)).status).toBe(504);
    open({ a: 1 });
    await drain();
    expect(handler).not.toHaveBeenCalled();
  });

  test.each([
    [[(_req, _res, next) => next()], /a middleware that takes next can stand in use/],
    [[{ use: [] }], /its second argument must be a function/],
    [[{ returns: z.int() }, locals], /unknown option "returns"/],
  ])('is checked at start-up (%#)', (args, message) => {
    expect(() => provide(...args)).toThrow(message);
  });
});

describe('the route table sees into a list', () => {
  const shopHeader = { name: 'X-Shop', in: 'header', schema: { type: 'string' } };
  const cart = provide(
    {
      use: [
        authenticate({ verify: String }),
        requireUser(),
        validateRequest({ params: z.object({ id: z.int() }), body: z.object({ note: z.string() }) }),
      ],
      errors: [errors.Gone],
      openapi: { parameters: [shopHeader], summary: "The provider's" },
    },
    () => {},
  );
  const own = (use) => respond({ use, summary: "The route's", status: 201 }, locals);

  test.each([
    ['in use', (router) => router.put('/:id', own([cart]))],
    ['on the route', (router) => router.put('/:id', cart, own([]))],
    ['on the router', (router) => router.use(cart).put('/:id', own([]))],
    ['on a route of its own', (router) => router.all('/:id', cart).put('/:id', own([]))],
    ['in two places', (router) => router.use(cart).put('/:id', own([cart]))],
  ])('for the document of a provider %s', (_where, fill) => {
    const { paths } = openApi(apiOf(fill), { info: { title: 't', version: '1' } });
    expect(Object.keys(paths['/{id}'])).toEqual(['put']);
    expect(Object.keys(paths['/{id}'].put.responses)).toEqual(['201', '400', '401', '410', 'default']);
    expect(paths['/{id}'].put).toMatchObject({
      summary: "The route's",
      security: [{ bearer: [] }],
      parameters: [{ name: 'id', schema: { type: 'integer' } }, shopHeader],
      requestBody: { content: { 'application/json': { schema: { required: ['note'] } } } },
    });
  });

  test('for 405', async () => {
    const { status, headers } = await send(
      apiOf((router) => router.put('/:id', own([cart]))),
      '/7',
    );
    expect([status, headers.allow]).toEqual([405, 'PUT']);
  });

  test('for the order check', async () => {
    await send(express().get('/x', respond(locals)).use(cart), '/x');
    expect(hinted()).toEqual([expect.stringContaining('provide stands below GET /x')]);
  });
});
