import express from 'express';
import {
  authenticate,
  coerceParams,
  errors,
  fossilFormat,
  problemFormat,
  reply,
  respond,
  restApi,
  sniffJson,
  unknownCommand,
  validateParams,
  validateRequest,
  writeEnvelope,
  writeErrors,
} from 'express-envelope';
import { z } from 'zod';
import { logged, send, throwing } from '../support/http';

const ok = respond(() => 'ok');
const pass = (_req, _res, next) => next();
const everything = EXPRESS_MAJOR === 4 ? '*' : '/{*all}';
const singly = () => ({
  before: [writeEnvelope({ conventions: 'rest', format: problemFormat() }), sniffJson()],
  after: [unknownCommand(), writeErrors({ knownErrors: ['validators', 'tokens', 'databases'] })],
});

describe.each([
  ['restApi', restApi],
  ['its parts, mounted singly', singly],
])('%s', (_name, preset) => {
  const mount = (router, { before, after } = preset()) => express().use('/api', before, router, after);
  const call = (handlers, query = '', request = undefined) =>
    send(mount(express.Router().all('/x', handlers)), `/api/x${query}`, request);

  const users = express.Router().get('/:id', ok).delete('/:id', ok).get('/skip/me', pass);
  users.route('/:id/photo').all(pass).put(ok);
  const router = express
    .Router()
    .all(everything, pass)
    .options(everything, pass)
    .post('/', ok)
    .use('/orgs/:org/users', users);

  describe.each([
    ['the app', '', () => mount(router)],
    ['a sub-app', '/v/1', () => express().use('/v/:n', mount(router))],
    ['a sub-app in a router', '/v', () => express().use(express.Router().use('/v', mount(router)))],
    [
      'a router',
      '',
      ({ before, after } = preset()) => express().use('/api', express.Router().use(before, router, after)),
    ],
  ])('in %s', (_where, prefix, makeApp) => {
    test.each([
      ['PUT', '/api/orgs/1/users/7', 'DELETE, GET, HEAD'],
      ['GET', '/api/orgs/1/users/7/photo', 'PUT'],
      ['GET', '/api', 'POST'],
    ])('%s %s is 405', async (method, path, allow) => {
      expect(await send(makeApp(), prefix + path, { method })).toMatchObject({
        status: 405,
        headers: { allow },
        body: { code: 1903 },
      });
    });

    test.each(['/api/nope', '/api/orgs/1/users/skip/me'])('%s is 404', async (path) => {
      expect((await send(makeApp(), `${prefix}${path}?a=1`)).body).toMatchObject({
        status: 404,
        detail: `No route for GET ${prefix}${path}`,
      });
    });
  });

  test('Express still answers OPTIONS', async () => {
    expect((await send(mount(users), '/api/7', { method: 'OPTIONS' })).headers.allow).toContain('DELETE');
  });

  test("the envelope's fields are ordinary parameters, and Accept changes nothing", async () => {
    const handlers = [
      authenticate({ verify: () => 'ada' }),
      validateParams(z.looseObject({})),
      respond((_req, res) => res.locals),
    ];
    const { text, headers } = await call(handlers, '?indent=4&authToken=a&jsonp=f', {
      headers: { accept: 'text/html' },
    });
    expect(text).toBe('{"params":{"indent":"4","authToken":"a","jsonp":"f"}}');
    expect([headers['content-type'], headers.vary, headers['x-envelope-warnings']]).toEqual([
      'application/json; charset=utf-8',
      undefined,
      undefined,
    ]);
  });

  test.each([
    ['application/json', { a: 1 }],
    ['application/merge-patch+json', { a: 1 }],
    ['text/plain', 'unread'],
  ])('a body of type %s is %j', async (type, body) => {
    expect(
      (
        await call(
          respond((req) => req.body ?? 'unread'),
          '',
          { json: { a: 1 }, type },
        )
      ).body,
    ).toEqual(body);
  });

  describe.each([
    ['coerceParams', coerceParams({ n: 'int', on: 'bool' })],
    ['validateParams', validateParams(z.object({ n: z.int(), on: z.boolean() }).partial())],
  ])('%s', (_which, middleware) => {
    test.each([
      ['?n=12abc', undefined, 3001],
      ['?n=1&n=2', undefined, 3001],
      ['?n=1', { n: 2 }, 3001],
      ['?n=1', { n: 1 }, { n: 1 }],
      ['?on=yes', undefined, { on: true }],
      ['?on=', undefined, {}],
    ])('takes %s with the body %j as %j', async (query, json, expected) => {
      const { body } = await call([middleware, respond((_req, res) => res.locals.params)], query, { json });
      expect(body.code ?? body).toEqual(expected);
    });
  });

  test("a validator's error is known", async () => {
    expect((await call(() => z.string().parse(1))).status).toBe(400);
  });
});

const rest = (handlers, options = {}, app = express()) => {
  const api = restApi(options);
  return app.all('/x', api.before, handlers, api.after);
};

test('types adds to the JSON types', async () => {
  const app = rest(
    respond((req) => req.body),
    { types: ['text/plain'] },
  );
  for (const type of ['text/plain', 'application/json'])
    expect((await send(app, '/x', { json: [1], type })).body).toEqual([1]);
});

test("an error from before the preset has REST's conventions, and any format has real statuses", async () => {
  const api = restApi({ format: fossilFormat() });
  const app = express().use(
    authenticate({ verify: () => 1 }),
    throwing(errors.Denied()),
    api.before,
    api.after,
  );
  const { status, text } = await send(app, '/?indent=2');
  expect([status, text.includes('\n')]).toEqual([403, false]);
});

test.each(['jsonp', 'dispatch', 'requestEnvelope', 'maxIndent'])('it has no option %s', (name) => {
  expect(() => restApi({ [name]: true })).toThrow(`restApi: unknown option "${name}"`);
});

describe('a described answer', () => {
  const User = z.object({ id: z.int(), name: z.string().refine(async () => true) });

  test('has its status, and only the members of its schema', async () => {
    const answer = await send(
      rest(respond({ status: 201, returns: User }, async () => ({ id: 1, name: 'Ada', hash: 'x' }))),
      '/x',
    );
    expect([answer.status, answer.body]).toEqual([201, { id: 1, name: 'Ada' }]);
  });

  test("leaves the handler's own status, and gives none to an error", async () => {
    expect(
      (await send(rest(respond({ status: 201 }, (_req, res) => void res.status(200))), '/x')).status,
    ).toBe(200);
    const app = express().use(respond({ status: 201 }, throwing(new Error())), (_error, _req, res, _next) =>
      res.end(),
    );
    expect((await send(app, '/')).status).toBe(200);
  });

  test.each([
    [{ id: 'secret', name: 'Ada' }, 'id (invalid)'],
    [undefined, 'the whole result (required)'],
  ])('that does not fit is a fault, logged without its values (%#)', async (result, line) => {
    const { body, text } = await send(
      rest(respond({ returns: User }, (_req, res) => (res.status(404), result))),
      '/x',
    );
    expect([body.code, body.errors, (text + logged()).includes('secret')]).toEqual([1103, undefined, false]);
    expect(logged()).toContain(line);
  });

  test.each([
    [[User, ok], 'as in { returns: schema }'],
    [[{ return: User }, ok], 'unknown option "return"'],
    [[{ errors: [errors.Denied()] }, ok], 'uncalled'],
    [[{ status: 404 }, ok], 'from 200 to 399'],
    [[{}], 'the handler must be a function'],
  ])('misuse %# names the fix', (args, message) => {
    expect(() => respond(...args)).toThrow(message);
  });
});

test('a format sees the status', async () => {
  const format = { success: (_success, { status }) => status, error: (_failure, { status }) => status };
  expect(
    (
      await send(
        rest((_req, res) => reply(res.status(202)), { format }),
        '/x',
      )
    ).body,
  ).toBe(202);
  expect((await send(rest([validateRequest({ body: z.int() })], { format }), '/x')).body).toBe(400);
});
