import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { scope, type } from 'arktype';
import express from 'express';
import { respond, restApi, validateRequest } from 'express-envelope';
import { openApi } from 'express-envelope/openapi';
import Joi from 'joi';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { answerChecker, faultsOf, info } from '../support/document';

const toJsonSchema = (schema) =>
  ({ valibot: toStandardJsonSchema, zod: (one) => mini.toJSONSchema(one, { unrepresentable: 'any' }) })[
    schema['~standard'].vendor
  ]?.(schema);

function documentOf(...schemas) {
  const api = restApi();
  const app = express().use(api.before);
  for (const [at, schema] of schemas.entries())
    app.post(
      `/${at}`,
      validateRequest({ body: schema }),
      respond({ returns: schema }, () => 1),
    );
  return openApi(app.use(api.after), { info, toJsonSchema });
}
const fits = (document, path, body) => () =>
  answerChecker(document)('POST', path, {
    status: 200,
    type: 'application/json',
    text: JSON.stringify(body),
  });

const Tree = z.object({
  at: z.date(),
  get kids() {
    return z.array(Tree);
  },
});
const MiniTree = mini.object({
  at: mini.date(),
  get kids() {
    return mini.array(MiniTree);
  },
});
const ValibotTree = v.object({
  at: v.date(),
  kids: v.pipe(
    v.array(v.lazy(() => ValibotTree)),
    v.check(() => true),
  ),
});

test.each(
  [
    ['Zod', Tree],
    ['zod/mini', MiniTree],
    ['Valibot', ValibotTree],
    ['ArkType', scope({ tree: { at: 'Date', kids: 'tree[]' } }).export().tree],
    [
      'Joi',
      Joi.object({
        at: Joi.date().required(),
        kids: Joi.array().items(Joi.object({ at: Joi.date(), kids: Joi.array() })),
      }),
    ],
  ].map(([name, schema]) => ({ name, schema })),
)('a recursive schema of $name, with dates', async ({ schema }) => {
  const document = documentOf(schema);
  const at = new Date(0);
  expect(await faultsOf(document)).toBeUndefined();
  const body = document.paths['/0'].post.requestBody.content['application/json'].schema;
  expect((document.components.schemas[body.$ref?.split('/').at(-1)] ?? body).required).toContain('at');
  fits(document, '/0', { at, kids: [{ at, kids: [] }] })();
  expect(fits(document, '/0', { at, kids: [{ at: 'soon', kids: [] }] })).toThrow('date-time');
});

test('a shared schema is one component for each side, and different schemas never share one', async () => {
  const Tag = z.object({ name: z.string().default('x') }).meta({ id: 'Tag' });
  const Other = z.object({
    n: z.int(),
    get kids() {
      return z.array(Other);
    },
  });
  const document = documentOf(z.array(Tag), z.object({ tag: Tag }), Tree, Other);
  const { schemas } = document.components;
  expect(Object.keys(schemas).sort()).toEqual([
    'Problem',
    'Schema',
    'Schema2',
    'SchemaInput',
    'SchemaInput2',
    'Tag',
    'TagInput',
  ]);
  expect([schemas.Tag.required, schemas.TagInput.required]).toEqual([['name'], undefined]);
  fits(document, '/3', { n: 1, kids: [{ n: 2, kids: [] }] })();
});

test.each(
  [
    [z.string().transform(Number), 'cannot say what a transform is'],
    [z.object({ a: z.map(z.string(), z.int()) }), 'cannot say what a map is'],
    [v.pipe(v.string(), v.transform(Number)), 'end its pipe with a schema'],
    [type({ a: 'symbol' }), 'cannot say what'],
    [yup.object(), 'this yup schema has no JSON Schema; supply one with the toJsonSchema option'],
  ].map(([schema, message]) => ({ schema, message })),
)('it throws that it $message', ({ schema, message }) => {
  expect(() => documentOf(schema)).toThrow(new RegExp(`^openApi: POST /0: .*${message}`));
});

test.each([
  [z.string().transform(Number).pipe(z.number())],
  [v.pipe(v.string(), v.trim(), v.transform(Number), v.number())],
  [z.custom().meta({ type: 'number' })],
])('the advice mends it (%#)', (schema) => {
  expect(documentOf(schema).paths['/0'].post.responses[200].content['application/json'].schema).toEqual({
    type: 'number',
  });
});

describe("the app's metadata wins over our defaults", () => {
  const day = { type: 'string', format: 'date' };
  const sentAs = (schema) =>
    documentOf(schema).paths['/0'].post.requestBody.content['application/json'].schema.properties.a;

  test.each([
    ["a Zod date's format", z.object({ a: z.date().meta({ format: 'date' }) }), day],
    ["a Zod date's type", z.object({ a: z.date().meta({ type: 'integer' }) }), { type: 'integer' }],
    ["a Zod bigint's type", z.object({ a: z.bigint().meta({ type: 'string' }) }), { type: 'string' }],
    [
      "Zod's readOnly",
      z.object({ a: z.string().meta({ readOnly: true }) }),
      { type: 'string', readOnly: true },
    ],
    ["a Valibot date's format", v.object({ a: v.pipe(v.date(), v.metadata({ format: 'date' })) }), day],
    [
      "a Valibot bigint's type",
      v.object({ a: v.pipe(v.bigint(), v.metadata({ type: 'string' })) }),
      { type: 'string' },
    ],
    ["an ArkType date's format", type({ a: type('Date').configure({ format: 'date' }) }), day],
  ])('for %s', (_title, schema, expected) => {
    expect(sentAs(schema)).toEqual(expected);
  });

  test("and ArkType's stays on its own date", () => {
    sentAs(type({ a: type('Date').configure({ format: 'date', description: 'The day' }) }));
    expect(sentAs(type({ a: 'Date' }))).toEqual({ type: 'string', format: 'date-time' });
  });
});
