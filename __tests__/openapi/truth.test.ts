import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { envelope, errors, respond, validateRequest } from 'express-envelope';
import * as v from 'valibot';
import { z } from 'zod';
import { answerChecker, documented, faultsOf } from '../support/document';
import { send } from '../support/http';

const toJsonSchema = (schema) => toStandardJsonSchema(schema);
const ok = () => 1;
const answering = (description, result, api = undefined) =>
  documented(
    (router) =>
      router.get(
        '/x',
        respond(description, () => result),
      ),
    { toJsonSchema },
    api,
  );
const taking = (schemas, options = undefined) =>
  documented((router) => router.post('/x', validateRequest(schemas, options), respond(ok)), { toJsonSchema })
    .document;

const Id = z.object({ id: z.int(), about: z.object({ a: z.int() }) }).meta({ id: 'Id' });
const Name = z.object({ name: z.string(), about: z.object({ b: z.int() }) }).meta({ id: 'Name' });

test.each([
  ['named objects', Id.and(Name)],
  ['a union', Id.and(z.union([Name, z.object({ code: z.int() })]))],
  ['another intersection', z.object({}).and(Id.and(Name).meta({ id: 'Both' }))],
  ["Valibot's", v.intersect([v.object({ id: v.number() }), v.object({ name: v.string() })])],
])(
  'the answer of an intersection with %s fits its schema, and a wrong one does not',
  async (_what, returns) => {
    const { app, document } = answering({ returns }, { id: 1, name: 'a', about: { a: 1, b: 2 } });
    const check = (text) => () =>
      answerChecker(document)('GET', '/api/x', { status: 200, type: 'application/json', text });
    const { text } = await send(app, '/api/x');
    expect(check(text)).not.toThrow();
    expect(check(text.replace('"id":1', '"id":"1"'))).toThrow('/id must be');
  },
);

test.each([
  [{ status: 302 }, 302],
  [{ status: 202 }, 202],
  [{ returns: z.void() }, 204],
  [{ returns: z.undefined(), status: 201 }, 201],
  [{ returns: v.void() }, 204],
  [{ returns: type('undefined') }, 204],
])('an answer without a body claims none (%#)', async (description, status) => {
  const { app, document } = answering(description);
  expect(await send(app, '/api/x')).toMatchObject({ status, text: '' });
  expect(document.paths['/api/x'].get.responses).toEqual({
    [status]: { description: 'Success' },
    default: expect.anything(),
  });
});

test('an envelope without a payload is still a body', async () => {
  const { app, document } = answering({ returns: z.void() }, undefined, envelope());
  const { status, text } = await send(app, '/api/x');
  expect(text).toContain('timestamp');
  answerChecker(document)('GET', '/api/x', { status, text, type: 'application/json' });
});

test.each([
  [undefined, { type: 'string' }, ['a,b']],
  [
    { coerce: { tags: { type: 'array', separator: ',' } } },
    { type: 'array', items: { type: 'string' } },
    ['a', 'b'],
  ],
])('a list in a path is described as it is read, with %j', async (options, schema, read) => {
  const check = validateRequest({ params: z.object({ tags: z.array(z.string()) }) }, options);
  const { app, document } = documented((router) =>
    router.get(
      '/x/:tags',
      check,
      respond((_req, res) => res.locals.params.tags),
    ),
  );
  expect([
    document.paths['/api/x/{tags}'].get.parameters[0].schema,
    (await send(app, '/api/x/a,b')).body,
  ]).toEqual([schema, read]);
});

test('what a client sends is never readOnly', () => {
  const body = z
    .object({ tags: z.array(z.string()).readonly().optional() })
    .readonly()
    .meta({ id: 'Tags' });
  expect(JSON.stringify(taking({ body }))).not.toContain('readOnly');
});

test.each([
  ['Zod', (id) => z.object({ sku: z.string() }).meta({ id })],
  ['Valibot', (id) => v.pipe(v.object({ sku: v.string() }), v.metadata({ id }))],
])('%s names a body once, and leaves no component unused', async (_library, named) => {
  const document = taking({ body: named('OrderInput'), query: named('Filter') });
  expect([
    document.paths['/api/x'].post.requestBody.content['application/json'].schema,
    document.components.schemas,
  ]).toEqual([
    { $ref: '#/components/schemas/OrderInput' },
    {
      OrderInput: { type: 'object', properties: { sku: { type: 'string' } }, required: ['sku'] },
      Problem: expect.anything(),
    },
  ]);
  expect(await faultsOf(document)).toBeUndefined();
});

test.each([
  [z.string().optional().meta({ description: 'Words', deprecated: true })],
  [z.string().meta({ description: 'Words', deprecated: true }).nullish()],
  [z.string().meta({ id: 'Words', description: 'Words', deprecated: true })],
])('a parameter has its own description and deprecation (%#)', (q) => {
  expect(taking({ query: z.object({ q }) }).paths['/api/x'].post.parameters).toMatchObject([
    { description: 'Words', deprecated: true },
  ]);
});

test('a catch-all is no operation, and a described wildcard is one', () => {
  const any = globalThis.EXPRESS_MAJOR === 4 ? '*' : '/{*rest}';
  const notFound = respond({ errors: [errors.ResourceNotFound] }, () => errors.ResourceNotFound());
  const { document } = documented((router) =>
    router
      .put(any, respond({ summary: 'Store' }, ok))
      .get(any, notFound)
      .all(any, ok)
      .all(/.*/, ok),
  );
  expect([...new Set(Object.values(document.paths).flatMap(Object.keys))]).toEqual(['put']);
});
