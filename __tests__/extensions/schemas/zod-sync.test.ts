import { respond, validateRequest } from 'express-envelope';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { ask } from '../../support/http';

const answer = respond((_req, res) => res.locals.body);

describe.each([
  ['refine', (run) => z.string().refine(run)],
  ['superRefine', (run) => z.string().superRefine(run)],
  ['check', (run) => z.string().check(run)],
  ['mini refine', (run) => mini.string().check(mini.refine(run))],
  ['transform', (run) => z.string().transform(run)],
  ['preprocess', (run) => z.preprocess(run, z.string())],
  ['codec', (run) => z.codec(z.string(), z.string(), { decode: run, encode: String })],
  ['custom', (run) => z.custom(run)],
  ['property', (run) => z.string().check(z.property('length', z.number().refine(run)))],
])('an async %s', (_kind, leafFor) => {
  test.each([
    ['an object', (leaf) => z.object({ a: leaf }), { a: 'x' }],
    ['a catchall', (leaf) => z.object({}).catchall(leaf), { a: 'x' }],
    ['a record', (leaf) => z.record(z.string(), leaf), { a: 'x' }],
    ['an optional list', (leaf) => z.array(z.optional(leaf)).default([]), ['x']],
    ["a tuple's rest", (leaf) => z.tuple([z.int()], leaf), [1, 'x']],
    ['a union', (leaf) => z.union([z.int(), z.tuple([leaf])]), ['x']],
    ['an intersection', (leaf) => z.intersection(z.object({}), z.object({ a: leaf })), { a: 'x' }],
    ['a lazy schema', (leaf) => z.array(z.lazy(() => leaf)), ['x']],
  ])('in %s is awaited, and runs once', async (_place, wrap, json) => {
    const run = jest.fn(async () => 'x');
    const { body } = await ask([validateRequest({ body: wrap(leafFor(run)) }), answer], {}, '', { json });
    expect([body, run.mock.calls.length]).toEqual([json, 1]);
  });
});

test('a schema with nothing to await, even a recursive one, is parsed without a promise', async () => {
  const Tree = z.object({
    name: z.email().trim().min(3).describe('Who'),
    size: z.int().positive().nullable().default(null),
    get children() {
      return z.array(Tree).optional();
    },
  });
  const safeParseAsync = jest.fn();
  Object.defineProperty(Tree, 'safeParseAsync', { value: safeParseAsync });
  const json = { name: 'a@example.org', children: [{ name: 'b@example.org', size: 0 }] };
  const { status, body } = await ask([validateRequest({ body: Tree }), answer], {}, '', { json });
  expect([status, body.errors.map(({ pointer }) => pointer)]).toEqual([400, ['#/children/0/size']]);
  expect(safeParseAsync).not.toHaveBeenCalled();
});

describe('a compiled schema', () => {
  const post = (schema, json) => ask([validateRequest({ body: schema }), answer], {}, '', { json });

  test.each([
    ['plain', z.object({ at: z.date() })],
    ['piped', z.object({ at: z.date().pipe(z.date().min(new Date(0))) })],
  ])('that is %s keeps its fast path, for a body and for returns', async (_kind, source) => {
    const parser = jest.fn((value) => ({ ...value }));
    const schema = z.core.withParser(source, parser);
    const json = { at: new Date(0).toISOString() };
    const echo = respond({ returns: schema }, (_req, res) => res.locals.body);
    expect((await ask([validateRequest({ body: schema }), echo], {}, '', { json })).body).toEqual(json);
    expect(parser.mock.calls).toEqual([[{ at: new Date(0) }], [{ at: new Date(0) }]]);
  });

  test('still has its issues read', async () => {
    const { body } = await post(z.compile(z.object({ n: z.int().refine((n) => n > 0, 'is low') })), { n: 0 });
    expect(body.errors).toMatchObject([{ pointer: '#/n', detail: 'is low' }]);
  });

  test.each([
    ['refinement', (rule) => z.string().refine(rule)],
    ['transform', (rule) => z.string().transform(rule)],
  ])('with a %s that turns out to return a promise is awaited', async (_kind, leafFor) => {
    const schema = z.compile(z.object({ a: leafFor((text) => Promise.resolve(text)) }));
    for (const a of ['x', 'y']) expect((await post(schema, { a })).body).toEqual({ a });
  });
});
