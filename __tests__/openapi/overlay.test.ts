import { authenticate, requireUser, respond, validateRequest } from 'express-envelope';
import { z } from 'zod';
import { documented, faultsOf } from '../support/document';
import { hinted, send } from '../support/http';

const Book = z.object({ title: z.string().default('x') }).meta({ id: 'Book' });
const JSON_TYPE = 'application/json';
const ok = () => 1;
const route = (description) => (router) =>
  router.put(
    '/x/:id',
    validateRequest({ params: z.object({ id: z.int() }) }),
    respond({ returns: z.int(), ...description }, ok),
  );

describe.each([
  ['on the route', (openapi) => documented(route({ openapi }))],
  ['in paths', (put) => documented(route(), { paths: { '/api/x/{id}': { put } } })],
])('an overlay %s', (_where, lay) => {
  test.each([
    [
      'adds a parameter, and adds to one',
      {
        parameters: [
          { name: 'id', in: 'path', example: 7 },
          { name: 'id', in: 'header', schema: z.string() },
        ],
      },
      {
        parameters: [
          { in: 'path', example: 7, schema: { type: 'integer' } },
          { in: 'header', schema: { type: 'string' } },
        ],
      },
    ],
    [
      "converts the app's schemas, for the side that they are on",
      {
        requestBody: { content: { 'multipart/form-data': { schema: Book } } },
        responses: { 202: { content: { 'text/event-stream': { schema: { type: 'array', items: Book } } } } },
      },
      {
        requestBody: {
          content: { 'multipart/form-data': { schema: { $ref: '#/components/schemas/BookInput' } } },
        },
        responses: {
          200: {},
          202: {
            description: 'Accepted',
            content: { 'text/event-stream': { schema: { items: { $ref: '#/components/schemas/Book' } } } },
          },
        },
      },
    ],
    [
      'keeps the schema beside an example, and a null that is data',
      {
        responses: {
          200: {
            content: { [JSON_TYPE]: { example: { a: null } } },
            headers: { value: { schema: { default: null } } },
          },
        },
      },
      {
        responses: {
          200: {
            content: { [JSON_TYPE]: { schema: { type: 'integer' }, example: { a: null } } },
            headers: { value: { schema: { default: null } } },
          },
        },
      },
    ],
  ])('%s', async (_what, own, expected) => {
    const { document } = lay(own);
    expect(document.paths['/api/x/{id}'].put).toMatchObject(expected);
    expect(await faultsOf(document)).toBeUndefined();
  });

  test('replaces a schema whole, and removes what is null, with the components that only it used', () => {
    const { document } = lay({
      responses: {
        200: { content: { [JSON_TYPE]: { schema: { const: 1 } } } },
        400: null,
        default: null,
        404: null,
      },
    });
    expect([document.paths['/api/x/{id}'].put.responses, document.components]).toEqual([
      { 200: { description: 'Success', content: { [JSON_TYPE]: { schema: { const: 1 } } } } },
      { schemas: {}, examples: {} },
    ]);
  });
});

test('defaults lie under the route, and both see paths without the basePath', () => {
  const defaults = ({ method, path }) => ({
    tags: ['x'],
    summary: path,
    operationId: method,
    responses: { 429: {} },
  });
  const { document } = documented(route({ tags: ['own'] }), {
    defaults,
    basePath: '/api/',
    paths: { '/x/{id}': { summary: 'One' } },
  });
  expect(document.paths).toEqual({
    '/x/{id}': {
      summary: 'One',
      put: expect.objectContaining({
        tags: ['own'],
        summary: '/x/{id}',
        operationId: 'PUT',
        responses: expect.objectContaining({ 429: { description: 'Too Many Requests' } }),
      }),
    },
  });
});

test("the app's own components stay, used or not, and may be its schemas", () => {
  const { document } = documented(route(), { components: { schemas: { Shelf: z.array(Book) } } });
  expect(Object.keys(document.components.schemas).sort()).toEqual(['Book', 'Problem', 'Shelf']);
});

test.each([
  [{}, { paths: { '/api/x/:id': {} } }, 'write it as the document does, /api/x/{id}'],
  [{}, { paths: { '/other/:id': {} } }, 'write it as the document does, /other/{id}'],
  [{}, { paths: { '/api/x/{key}': {} } }, 'write it as the document does, /api/x/{id}'],
  [{}, { basePath: '/api', paths: { '/api/x/{id}': {} } }, 'write it as the document does, /x/{id}'],
  [{}, { basePath: '/ap' }, 'PUT /api/x/{id}: it is not below the basePath /ap'],
  [{}, { basePath: 'api' }, 'basePath must be a path'],
  [{ openapi: { response: {} } }, {}, 'openapi has "response", which is no member'],
  [{}, { defaults: () => ({ tag: 'a' }) }, 'defaults has "tag"'],
])('%j with %j throws', (description, options, message) => {
  expect(() => documented(route(description), options)).toThrow(message);
});

test('a second success that the route describes is no misuse of returns', async () => {
  const handler = respond({ returns: Book, openapi: { responses: { 202: {} } } }, (_req, res) =>
    res.status(202).json({}),
  );
  const { app } = documented((router) => router.get('/x', handler));
  expect([(await send(app, '/api/x')).status, hinted()]).toEqual([202, []]);
});

describe('security', () => {
  const guarded =
    (...before) =>
    (router) =>
      router.get('/x', ...before, requireUser(), respond(ok));

  test.each([
    [{ header: 'X-API-Key' }, { apiKey: { type: 'apiKey', in: 'header', name: 'X-API-Key' } }],
    [{ scheme: 'Basic' }, { basic: { type: 'http', scheme: 'basic' } }],
    [
      { scheme: 'Token' },
      {
        token: {
          type: 'apiKey',
          in: 'header',
          name: 'Authorization',
          description: expect.stringContaining('Token'),
        },
      },
    ],
  ])('%j has its own scheme', (ways, schemes) => {
    const { document } = documented(guarded(authenticate({ verify: ok, ...ways })));
    expect([document.components.securitySchemes, document.paths['/api/x'].get.security]).toEqual([
      schemes,
      [{ [Object.keys(schemes)[0]]: [] }],
    ]);
  });

  test.each([
    [{ security: [{ session: [] }] }, undefined, []],
    [{ security: [{ session: [] }, {}] }, [{ session: [] }], []],
    [{ defaults: () => ({ security: [{ oauth: ['read'] }] }) }, [{ oauth: ['read'] }], []],
    [{}, undefined, [expect.stringMatching(/GET \/api\/x; give it the security/)]],
  ])("a guard behind another library's login, with %j", (options, security, log) => {
    expect([documented(guarded(), options).document.paths['/api/x'].get.security, hinted()]).toEqual([
      security,
      log,
    ]);
  });
});
