import express from 'express';
import { problemFormat, respond, validateRequest } from 'express-envelope';
import multer from 'multer';
import { z } from 'zod';
import { apiWith, appWith, form, plain, send, serve, showError } from '../../support/http';

const show = respond((_req, res) => res.locals);
const api = (schemas, options = plain, ...before) =>
  apiWith({ '/users/:id': [...before, validateRequest(schemas), show] }, options);
const schemas = {
  params: z.object({ id: z.int() }),
  query: z.object({ notify: z.boolean().default(false) }),
  body: z.strictObject({ role: z.string() }),
  headers: z.strictObject({ 'X-Tenant': z.int(), 'x-tags': z.array(z.string()).optional() }),
};
const places = ({ body }) => body.errors.map((issue) => `${issue.in} ${issue.pointer} ${issue.rule}`);

test('keeps the parts apart', async () => {
  const request = { json: { role: 'viewer' }, headers: { 'x-tenant': '3', 'X-Tags': 'a, b' } };
  expect((await send(api(schemas), '/json/users/7?role=admin&id=8&notify=1', request)).body).toEqual({
    params: { id: 7 },
    query: { notify: true },
    body: { role: 'viewer' },
    headers: { 'X-Tenant': 3, 'x-tags': ['a', 'b'] },
  });
});

test('reports all issues at once, each with its part', async () => {
  expect(places(await send(api(schemas), '/json/users/x?notify=1&notify=1', { json: { role: 4 } }))).toEqual([
    'path #/id not_an_integer',
    'query #/notify invalid',
    'body #/role invalid',
    'header #/X-Tenant required',
  ]);
});

test("under a request envelope the body is the payload, and the envelope's fields are no parameters", async () => {
  const app = api({ query: z.strictObject({}), body: schemas.body }, { format: problemFormat() });
  expect((await send(app, '/json/users/7?indent=0', { json: { payload: { role: 'a' } } })).body).toEqual({
    query: {},
    body: { role: 'a' },
  });
});

test('with no body, the missing fields are named, unless the body is optional', async () => {
  const request = { method: 'POST' };
  expect(
    places(await send(api({ body: schemas.body }, plain, express.json()), '/json/users/7', request)),
  ).toEqual(['body #/role required']);
  expect((await send(api({ body: schemas.body.optional() }), '/json/users/7', request)).body).toEqual({});
});

test.each([
  [{ body: '<a/>', type: 'application/xml' }, 'as application/xml'],
  [form('{"role":"a"}'), 'as application/x-www-form-urlencoded'],
  [{ body: 'hello', type: 'text/plain' }, 'as text/plain'],
  [{ body: '{}', type: null }, 'without a Content-Type'],
])('a body that nothing read is 415 (%#)', async (request, text) => {
  const { body } = await send(
    api({ body: schemas.body.partial() }, plain, express.json()),
    '/json/users/7',
    request,
  );
  expect([body.status, body.detail]).toEqual([415, expect.stringContaining(text)]);
});

test("works alone, behind the app's own parser, and says so when there is none", async () => {
  const validator = validateRequest({ body: z.array(z.int()) });
  expect((await send(appWith(express.json(), validator, show), '/', { json: [1] })).body.payload).toEqual({
    body: [1],
  });
  expect((await send(appWith(validator, show, showError), '/', { json: [1] })).body.message).toContain(
    'needs a JSON parser',
  );
});

test('reads the fields of an upload', async () => {
  const app = api(
    { body: z.object({ n: z.int().default(0), tags: z.array(z.string()).default([]) }) },
    plain,
    multer().single('file'),
  );
  const post = async (...entries) => {
    const body = new FormData();
    for (const entry of entries) body.append(...entry);
    return (await (await fetch(`${await serve(app)}/json/users/7`, { method: 'POST', body })).json()).body;
  };
  expect(await post(['n', '2'], ['tags', 'a'])).toEqual({ n: 2, tags: ['a'] });
  expect(await post(['file', new Blob(['x'])])).toEqual({ n: 0, tags: [] });
});

test.each([
  [z.object({}), 'say which part the schema is for'],
  [{}, 'give a schema for'],
  [{ cookies: z.object({}) }, 'unknown option "cookies"'],
  [{ body: { a: 1 } }, 'body must be a Standard Schema'],
])('misuse %# names the fix', (given, message) => {
  expect(() => validateRequest(given)).toThrow(message);
});
