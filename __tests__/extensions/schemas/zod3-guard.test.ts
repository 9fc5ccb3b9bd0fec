import { setTimeout } from 'node:timers/promises';
import { respond, validateRequest } from 'express-envelope';
import { z as z325 } from 'zod3';
import { z as z320 } from 'zod320';
import { ask, drain, logged } from '../../support/http';

const echo = respond((_req, res) => ({ got: res.locals.body }));
const post = (schema, json) => ask([validateRequest({ body: schema }), echo], {}, '', { json });

function fail() {
  throw new Error('The rule broke');
}

// Jest fails a test during which a rejection goes unhandled.
describe.each([
  ['Zod 3.25', z325],
  ['Zod 3.20', z320],
])('%s', (_name, z: typeof z325) => {
  const pair = { a: 'x', b: 'y' };
  const twice = (leaf) => z.object({ a: leaf, b: leaf });
  const tagged = (leaf) => twice(leaf).extend({ kind: z.literal('k') });

  const PLACES = [
    ['an object', twice, pair],
    ['a catchall', (leaf) => z.object({}).catchall(leaf), pair],
    ['a record', (leaf) => z.record(leaf), pair],
    ['nested objects', (leaf) => twice(twice(leaf)), { a: pair, b: pair }],
    ['an optional list', (leaf) => z.array(twice(leaf).optional()).default([]), [pair, pair]],
    ['a tuple', (leaf) => z.tuple([twice(leaf)]).rest(twice(leaf)), [pair, pair]],
    ['a union', (leaf) => z.union([z.number(), twice(leaf)]), pair],
    ['a tagged union', (leaf) => z.discriminatedUnion('kind', [tagged(leaf)]), { kind: 'k', ...pair }],
    ['an intersection', (leaf) => z.object({}).and(twice(leaf)), pair],
    ['a lazy schema', (leaf) => z.lazy(() => twice(leaf)), pair],
    ['a pipe', (leaf) => z.any().pipe(twice(leaf)), pair],
    ['a refined object', (leaf) => twice(leaf).refine(Boolean), pair],
  ];

  describe.each([
    ['a refinement that throws', z.string().refine(fail)],
    ['a transform that throws', z.string().transform(fail)],
    ['a refinement that rejects', z.string().refine(() => Promise.resolve().then(fail))],
  ])('%s', (_rule, leaf) => {
    test.each(PLACES)('twice in %s is one server error', async (_place, schemaFor, json) => {
      const { status } = await post(schemaFor(leaf), json);
      await drain();
      expect([status, logged()]).toEqual([500, expect.stringContaining('The rule broke')]);
    });
  });

  test.each(PLACES)('an async rule in %s runs once for each value', async (_place, schemaFor, json) => {
    const rule = jest.fn(async () => true);
    const { body } = await post(schemaFor(z.string().refine(rule)), json);
    const strings = JSON.stringify(json).match(/"[xy]"/g);
    expect([body, rule.mock.calls.length]).toEqual([{ got: json }, strings?.length]);
  });

  test('a union does not run the branches after the one that fits', async () => {
    const link = z.union([z.string().refine(async (text) => text === ''), z.string().refine(fail)]);
    expect((await post(z.object({ link }), { link: '' })).body).toEqual({ got: { link: '' } });
  });

  test('a recursive union runs a rule once, however deep the body is', async () => {
    const rule = jest.fn(() => true);
    const group = (op) => z.object({ op: z.literal(op), of: z.array(filter) });
    const filter = z.lazy(() =>
      z.union([group('and'), group('or'), z.object({ name: z.string().refine(rule) })]),
    );
    const nested = (depth) => (depth === 0 ? { name: 'a' } : { op: 'and', of: [nested(depth - 1)] });
    expect([(await post(filter, nested(8))).status, rule.mock.calls.length]).toEqual([200, 1]);
  });

  test("a union that fails reports its nearest branch's issue", async () => {
    const name = z.string().refine(async () => false, 'is taken');
    const { body } = await post(z.union([z.number(), z.object({ name })]), { name: 'a' });
    expect(body.errors).toMatchObject([{ pointer: '#/name', detail: 'is taken' }]);
  });

  test('a rule may throw while an earlier one is awaited', async () => {
    const schema = z.object({ a: z.string().refine(() => setTimeout(5, true)), b: z.string().refine(fail) });
    expect((await post(schema, pair)).status).toBe(500);
  });

  test('a rule may throw twice under returns', async () => {
    const { status } = await ask([respond({ returns: twice(z.string().refine(fail)) }, () => pair)]);
    await drain();
    expect(status).toBe(500);
  });

  test('a part without rules is parsed without a promise, and keeps its paths', async () => {
    const row = z.object({ id: z.number() });
    const parseAsync = jest.spyOn(row, '_parseAsync');
    const schema = z.object({ rows: z.array(row), name: z.string().refine(async () => true) });
    const { body } = await post(schema, { rows: [{ id: 1 }, { id: 'x' }], name: 'a' });
    expect(body.errors.map(({ pointer }) => pointer)).toEqual(['#/rows/1/id']);
    expect(parseAsync).not.toHaveBeenCalled();
  });

  class Reversed extends z.ZodType {
    readonly #glue = '';
    _parse({ data }) {
      return Promise.resolve(z.OK([...data].reverse().join(this.#glue)));
    }
  }

  class Looked extends z.ZodString {
    _parse({ data }) {
      return Promise.resolve(z.OK(`${data}!`));
    }
  }

  class Counted extends z.ZodArray {
    readonly #unit = 'items';
    _parse({ data }) {
      return z.OK(`${data.length} ${this.#unit}`);
    }
  }

  test.each([
    ['frozen', Object.freeze(z.string().refine(Boolean)), 'ab', 'ab'],
    ['frozen, and has no rule', Object.freeze(z.string().optional()), 'ab', 'ab'],
    ["of the app's own class", new Reversed({}), 'ab', 'ba'],
    ['of an async subclass', new Looked(z.string()._def), 'ab', 'ab!'],
    ['of a subclass with parts', new Counted(z.array(z.string())._def), ['a'], '1 items'],
  ])('a part may be %s', async (_what, a, sent, got) => {
    for (const schema of [z.object({ a }), z.object({ a }).refine(Boolean)])
      expect((await post(schema, { a: sent })).body).toEqual({ got: { a: got } });
  });

  test("the app's own safeParseAsync is called", async () => {
    const schema = twice(z.string().refine(Boolean));
    Object.assign(schema, { safeParseAsync: async () => ({ success: true, data: 'mine' }) });
    expect((await post(schema, pair)).body).toEqual({ got: 'mine' });
  });

  test('a lazy schema is asked again for each request', async () => {
    let current = z.string().refine(Boolean);
    const schema = z.object({ a: z.lazy(() => current) });
    expect((await post(schema, pair)).status).toBe(200);
    current = z.string().refine((text) => text !== 'x');
    expect((await post(schema, pair)).status).toBe(400);
  });
});
