import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { type } from 'arktype';
import { envelope, respond, validateParams, validateRequest } from 'express-envelope';
import * as v from 'valibot';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { documented, faultsOf } from '../support/document';

const FORM = 'multipart/form-data';
const JSON_TYPE = 'application/json';
const BINARY = { type: 'string', format: 'binary' };

/** What Zod 3's converters make of an instance. */
const OPEN_COVER = { type: 'object', properties: { cover: {} }, required: ['cover'] };
const toJsonSchema = (schema) => (schema._def ? OPEN_COVER : toStandardJsonSchema(schema));

async function contentOf(handlers, api = undefined) {
  const addRoute = (router) => router.post('/x/:id', handlers, (_req, res) => res.end());
  const { document } = documented(addRoute, { toJsonSchema }, api);
  expect(await faultsOf(document)).toBeUndefined();
  return JSON.parse(JSON.stringify(Object.values(document.paths)[0].post.requestBody.content));
}

const contentFor = (body, api = undefined) => contentOf(validateRequest({ body }), api);

test.each([
  ['z.file()', z.object({ cover: z.file() })],
  ['z.instanceof(File)', z.object({ cover: z.instanceof(File) })],
  ['Zod 3', z3.object({ cover: z3.instanceof(File) })],
  ['v.file()', v.object({ cover: v.pipe(v.file(), v.maxSize(9)) })],
  ['v.blob()', v.object({ cover: v.blob() })],
  ['v.instance(File)', v.object({ cover: v.instance(File) })],
  ['ArkType', type({ cover: 'File' })],
])('a required file makes a form, and no JSON: %s', async (_library, body) => {
  const content = await contentFor(body);
  expect(Object.keys(content)).toEqual([FORM]);
  expect(content[FORM].schema.properties.cover).toMatchObject(BINARY);
});

const Cover = z.object({ cover: z.file() });
const Tree = z.object({ icon: z.file().optional(), children: z.lazy(() => z.array(Tree)) });

test.each([
  ['a list', z.object({ photos: z.array(z.file()) }), [FORM]],
  ['a component', z.object({ book: Cover.meta({ id: 'Cover' }) }), [FORM]],
  ['a nullable file', z.object({ cover: z.file().nullable() }), [FORM, JSON_TYPE]],
  ['a union with a link', z.union([Cover, z.object({ link: z.url() })]), [FORM, JSON_TYPE]],
  ['a recursive schema', Tree, [FORM, JSON_TYPE]],
  ['a binary string', z.object({ cover: z.string().meta({ format: 'binary' }) }), [JSON_TYPE]],
])('the media types for %s', async (_kind, body, types) => {
  expect(Object.keys(await contentFor(body))).toEqual(types);
});

test.each([
  ['Zod', z.object({ a: z.file().mime('image/png'), b: z.array(z.file().mime(['a/b', 'c/d'])) })],
  [
    'Valibot',
    v.object({
      a: v.pipe(v.file(), v.mimeType(['image/png'])),
      b: v.array(v.pipe(v.file(), v.mimeType(['a/b', 'c/d']))),
    }),
  ],
])("the encoding has the files' types in %s", async (_library, body) => {
  const { encoding } = (await contentFor(body))[FORM];
  expect(encoding).toEqual({ a: { contentType: 'image/png' }, b: { contentType: 'a/b, c/d' } });
});

test('an object in a form is written with brackets', async () => {
  const { encoding } = (await contentFor(z.object({ book: Cover })))[FORM];
  expect(encoding).toEqual({ book: { style: 'deepObject', explode: true } });
});

const Optional = z.object({ title: z.string(), cover: z.file().optional() });

test('the JSON lacks an optional file, and only the JSON has an envelope', async () => {
  const content = await contentFor(Optional, envelope({ required: false }));
  expect(Object.keys(content[FORM].schema.properties)).toEqual(['title', 'cover']);
  expect(Object.keys(content[JSON_TYPE].schema.properties.payload.properties)).toEqual(['title']);
});

test('a required envelope lets no form through', async () => {
  expect(Object.keys(await contentFor(Optional, envelope()))).toEqual([JSON_TYPE]);
});

test("validateParams' form leaves out the path's parameters", async () => {
  const content = await contentOf(validateParams(Cover.extend({ id: z.int() })));
  expect(Object.keys(content)).toEqual([FORM]);
  expect(Object.keys(content[FORM].schema.properties)).toEqual(['cover']);
});

test.each([
  ['requires a file', { [FORM]: { schema: Cover } }, [FORM]],
  ['is plain JSON Schema', { [FORM]: { schema: { ...OPEN_COVER, properties: { cover: BINARY } } } }, [FORM]],
  ['needs no file', { [FORM]: { schema: Optional } }, [JSON_TYPE, FORM]],
  ['stands beside JSON', { [FORM]: { schema: Cover }, [JSON_TYPE]: {} }, [JSON_TYPE, FORM]],
])('the media types for a form by hand that %s', async (_kind, content, types) => {
  const check = validateRequest({ body: z.object({ title: z.string() }) });
  const handler = respond({ openapi: { requestBody: { content } } }, () => 1);
  expect(Object.keys(await contentOf([check, handler]))).toEqual(types);
});
