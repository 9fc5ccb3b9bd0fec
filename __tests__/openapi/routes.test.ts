import express from 'express';
import {
  authenticate,
  coerceParams,
  deadline,
  envelope,
  errors,
  nethServerFormat,
  requireMode,
  requireUser,
  respond,
  restApi,
  serviceErrorFormat,
  validateParams,
  validateRequest,
  writeEnvelope,
  writeErrors,
} from 'express-envelope';
import { openApi } from 'express-envelope/openapi';
import { z } from 'zod';
import { answerChecker, faultsOf, info } from '../support/document';
import { send, throwing } from '../support/http';

const ok = respond(() => 1);
const on = (four, five) => (EXPRESS_MAJOR === 4 ? four : five);
const mount = (router, api = restApi()) => express().use('/api', api.before, router, api.after);
const operations = (app, options = {}) =>
  Object.entries(openApi(app, { info, ...options }).paths).flatMap(([path, item]) =>
    Object.keys(item).map((method) => `${method} ${path}`),
  );
const operationOf = (method, handlers, api = undefined, path = '/x') =>
  Object.values(openApi(mount(express.Router()[method](path, handlers), api), { info }).paths)[0][method];

describe('paths', () => {
  test.each([
    ['/', ['/api']],
    [
      ['/a', '/b/:id/'],
      ['/api/a', '/api/b/{id}'],
    ],
    [on('/a/:id?', '/a{/:id}'), ['/api/a', '/api/a/{id}']],
    [on('/a.:ext?', '/a{.:ext}'), ['/api/a', '/api/a.{ext}']],
    [on('/f/:rest(*)', '/f/*rest'), ['/api/f/{rest}']],
    [on('/n/:id(\\d+)', '/n/:"id"'), ['/api/n/{id}']],
  ])('%j is %j', (pattern, paths) => {
    expect(operations(mount(express.Router().get(pattern, ok)))).toEqual(paths.map((path) => `get ${path}`));
  });

  test('nested routers and mounts with parameters are followed, and other routes are left out', async () => {
    const inner = express.Router().use(['/orgs/:org/v1.0', '/my-own'], express.Router().all('/users', ok));
    const app = mount(inner)
      .get('/health', (_req, res) => res.end())
      .get('/api/after', (_req, res) => res.end())
      .get('/alone', ok);
    expect(operations(app)).toEqual([
      'get /api/orgs/{org}/v1.0/users',
      'post /api/orgs/{org}/v1.0/users',
      'get /api/my-own/users',
      'post /api/my-own/users',
      'get /alone',
    ]);
    expect(await faultsOf(openApi(app, { info }))).toBeUndefined();
  });

  test('a sub-app has to be named', () => {
    const [one, other] = [mount(express.Router().get('/a', ok)), express().get('/b', ok)];
    const app = express().use('/t/:tenant', one, other);
    expect(() => operations(app, { mounts: [one] })).toThrow(
      'sub-app at or below /t/{tenant}; list that app in the mounts option',
    );
    expect(operations(app, { mounts: [one, other] })).toEqual(['get /t/{tenant}/api/a', 'get /t/{tenant}/b']);
  });

  test('so has a mount whose path the router hides', () => {
    const app = express().use(on('/:id(\\d+)', '/:id'), express.Router().get('/a', ok));
    // Routers before 2.3 do not keep this.
    if (EXPRESS_MAJOR === 5) delete app.router.stack[0].rawPath;
    expect(() => operations(app)).toThrow('list it in the mounts option');
    expect(operations(app, { mounts: ['/other', '/:id'] })).toEqual(['get /{id}/a']);
  });

  test.each([
    [(router) => router.get(/^\/old/, ok), 'has a regular expression'],
    [(router) => router.propfind('/old', ok), 'PROPFIND /api/old: OpenAPI 3.1 has no such method'],
    [(router) => router.get('/a/:id', ok).put('/a/:old', ok), 'the same path as /api/a/{id}'],
    [
      (router) =>
        router.get(['/a'], respond({ operationId: 'a' }, ok)).get('/old', respond({ operationId: 'a' }, ok)),
      'rename one',
    ],
  ])('what cannot be described throws, until it is omitted (%#)', (add, message) => {
    const app = mount(add(express.Router()));
    expect(() => operations(app)).toThrow(message);
    expect(operations(app, { omit: ({ path }) => path.includes('old') }).join()).not.toContain('old');
  });

  test('one route with several operations gives each an id', () => {
    const { paths } = openApi(mount(express.Router().all('/a', respond({ operationId: 'a' }, ok))), { info });
    expect(Object.values(paths['/api/a']).map(({ operationId }) => operationId)).toEqual(['a', 'a_post']);
  });
});

describe('requests', () => {
  const spec = {
    id: 'int',
    n: { type: 'int', required: true, min: 1, alias: 'count' },
    tag: { type: 'array', of: 'int', separator: ',' },
  };

  test('merged parameters are in the query of a GET, and in the body of a POST', () => {
    expect(operationOf('get', [coerceParams(spec), ok], undefined, '/:id').parameters).toEqual([
      { name: 'id', in: 'path', required: true, schema: { type: 'integer' } },
      {
        name: 'n',
        in: 'query',
        required: true,
        description: 'It may also be sent as `count`.',
        schema: { type: 'integer', minimum: 1 },
      },
      {
        name: 'tag',
        in: 'query',
        required: false,
        style: 'form',
        explode: false,
        schema: { type: 'array', items: { type: 'integer' } },
      },
    ]);
    for (const middleware of [
      coerceParams(spec),
      validateParams(z.object({ id: z.int(), n: z.int(), tag: z.int().optional() })),
    ]) {
      const { schema } = operationOf('post', [middleware, ok], undefined, '/:id').requestBody.content[
        'application/json'
      ];
      expect([Object.keys(schema.properties), schema.required]).toEqual([['n', 'tag'], ['n']]);
    }
  });

  test('a request envelope goes around the body', () => {
    const { schema } = operationOf('post', [validateRequest({ body: z.array(z.string()) }), ok], envelope())
      .requestBody.content['application/json'];
    expect(schema).toMatchObject({
      required: ['payload'],
      properties: { payload: { type: 'array' }, requestId: {} },
    });
    expect(operationOf('post', ok, envelope()).requestBody.required).toBe(true);
  });

  test('each part has its place and its style', () => {
    const query = z.object({
      a: z.array(z.int()),
      filter: z.object({ b: z.int() }).optional(),
      rows: z.array(z.object({})),
    });
    const { parameters, requestBody } = operationOf('put', [
      validateRequest({ query, headers: z.object({ 'x-a': z.int() }), body: z.string().optional() }),
      ok,
    ]);
    expect(parameters.map((one) => [one.in, one.name, one.style, one.required])).toEqual([
      ['query', 'a', undefined, true],
      ['query', 'filter', 'deepObject', false],
      ['query', 'rows', 'deepObject', true],
      ['header', 'x-a', undefined, true],
    ]);
    expect(requestBody.required).toBe(false);
  });

  test('a guard counts where a request would meet it', () => {
    const router = express
      .Router()
      .use(authenticate({ verify: () => 1, cookie: 'login' }))
      .get('/admin/open', ok);
    router
      .use(
        '/admin',
        requireUser(() => true),
      )
      .all('/x/:id', requireUser());
    for (const path of ['/admin/shut', '/administrator', '/x/:name', '/x/:name/more']) router.get(path, ok);
    const { paths, components } = openApi(mount(router), { info });
    expect(
      Object.values(paths).map(({ get }) => [
        Object.keys(get.responses)
          .filter((status) => status[0] === '4')
          .join(),
        get.security.length,
      ]),
    ).toEqual([
      ['', 3],
      ['401,403', 2],
      ['', 3],
      ['401', 2],
      ['', 3],
    ]);
    expect(components.securitySchemes.cookie).toEqual({ type: 'apiKey', in: 'cookie', name: 'login' });
  });
});

describe('answers', () => {
  const bare = { success: ({ payload }) => payload, error: ({ text }) => ({ text }) };
  const singly = {
    before: writeEnvelope(),
    after: writeErrors({ httpStatus: 'real', format: serviceErrorFormat() }),
  };
  const find = respond(
    { returns: z.object({ at: z.date() }), errors: [errors.ResourceNotFound] },
    ({ query }) =>
      query.n === '1'
        ? { at: new Date(0) }
        : throwing(query.n === '2' ? errors.ResourceNotFound() : new Error())(),
  );

  test.each([
    ['RFC 9457', restApi(), '200,400,404,504,default'],
    ['SetOps', restApi({ format: serviceErrorFormat() }), '200,404,422,504,default'],
    ['NethServer', restApi({ format: nethServerFormat() }), '200,400,404,504,default'],
    ['Fossil', envelope(), '200'],
    [
      'Fossil with real statuses and paranoia',
      envelope({ httpStatus: 'real', paranoia: 3 }),
      '200,400,404,504,default',
    ],
    ['a bare format with 200', restApi({ httpStatus: 'always-200' }), '200'],
    ['parts mounted singly', singly, '200,404,422,504,default'],
  ])('in %s, real ones fit and wrong ones do not', async (_name, api, statuses) => {
    const app = mount(
      express.Router().get('/x', deadline(9000), coerceParams({ n: { type: 'int', max: 3 } }), find),
      api,
    );
    const document = openApi(app, { info });
    const check = answerChecker(document);
    expect([await faultsOf(document), Object.keys(document.paths['/api/x'].get.responses).join()]).toEqual([
      undefined,
      statuses,
    ]);
    for (const n of [1, 2, 3, 4]) {
      const { status, headers, text } = await send(app, `/api/x?n=${n}`);
      check('GET', '/api/x', { status, type: headers['content-type'], text });
      expect(() =>
        check('GET', '/api/x', { status, type: headers['content-type'], text: '{"at":1}' }),
      ).toThrow();
    }
  });

  test('an error is shown with the code and text that the client gets', () => {
    const handlers = [
      requireMode('cli'),
      respond({ errors: [errors.ResourceNotFound, errors.LoginNoMatch] }, ok),
    ];
    const texts = (api) =>
      ['401', '403', '404'].map((status) => operationOf('get', handlers, api).responses[status].description);
    expect(texts(restApi())).toEqual([
      'LoginFailed (2100): Login failed',
      expect.stringContaining('WrongMode (2003)'),
      'ResourceNotFound (3006): No such resource',
    ]);
    expect(texts(restApi({ paranoia: 3 }))[2]).toContain('Usage (3000)');
  });

  test("a format without schemas has open ones, and the app's own error handler has none", () => {
    expect(
      operationOf('get', find, restApi({ format: bare })).responses[404].content['application/json'].schema,
    ).toEqual({});
    expect(
      openApi(express().get('/x', find), { info }).paths['/x'].get.responses[404].content,
    ).toBeUndefined();
  });
});

test('other members pass through, and a misspelt option does not', () => {
  const servers = [{ url: '/v1' }];
  expect(openApi(express(), { info, servers, 'x-a': 1 })).toMatchObject({ servers, 'x-a': 1, paths: {} });
  expect(() => openApi(express(), { info, mount: [] })).toThrow('unknown option "mount"');
  expect(() => openApi(express(), {})).toThrow('info must be an object with a title and a version');
});
