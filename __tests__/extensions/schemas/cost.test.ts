import { type } from 'arktype';
import express from 'express';
import { coerceParams, errors, respond, validateRequest } from 'express-envelope';
import Joi from 'joi';
import Joi17 from 'joi17';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { paramsError } from '../../../lib/core/errors/catalogue';
import { branchesFor, hasPart, propertyShape } from '../../../lib/core/params/shape';
import { runSchema, shapeOf } from '../../../lib/extensions/schemas/adapters';
import { thrownIssues } from '../../../lib/core/library-errors/issues/issue-readers';
import { ask, drain, form } from '../../support/http';
import { body, LIBRARIES, query } from '../../support/libraries';

/** The error that these handlers raise for a request. */
async function errorOf(handlers, request = undefined) {
  let raised;
  const note = (error, _req, _res, next) => next((raised = error));
  await ask([handlers, respond(() => 1), note].flat(), {}, '', request);
  return raised;
}
const errorFor = (schema, json) => errorOf(validateRequest({ body: schema }), { json });
const counts = ({ issues, omittedIssues }) => [issues.length, omittedIssues];
const numbers = (length) => Array(length).fill(1);
const nulls = (length) => Array(length).fill(null);
const stopsEarly = (name) => /Joi|Yup/.test(name);
const nested = (depth, leaf, op = undefined) =>
  depth === 0 ? leaf : { op, of: [nested(depth - 1, leaf, op)] };

function zodFilter(zod) {
  const group = (op) => zod.object({ op: zod.literal(op), of: zod.array(filter) });
  const since = zod.object({ op: zod.literal('since'), at: zod.date() });
  const filter = zod.lazy(() => zod.discriminatedUnion('op', [group('and'), group('or'), since]));
  return filter;
}

function valibotFilter() {
  const group = (op) => v.object({ op: v.literal(op), of: v.array(v.lazy(() => filter)) });
  const filter = v.variant('op', [
    group('and'),
    group('or'),
    v.object({ op: v.literal('since'), at: v.date() }),
  ]);
  return filter;
}

const arkFilter = type.module({
  and: { op: "'and'", of: 'filter[]' },
  or: { op: "'or'", of: 'filter[]' },
  since: { op: "'since'", at: 'Date' },
  filter: 'and | or | since',
}).filter;

describe.each([
  ['Zod 4', zodFilter(z)],
  ['Zod 3', zodFilter(z3)],
  ['Valibot', valibotFilter()],
  ['ArkType', arkFilter],
])('a recursive union in %s', (_name, filter) => {
  test('has the same shape at every depth', () => {
    const below = (shape) => propertyShape(shape.objects, 'of').item(0);
    const second = below(below(shapeOf(filter)));
    expect(below(below(second))).toBe(second);
    expect(hasPart(second, ({ types }) => types?.includes('bigint'))).toBe(false);
  });

  test('rejects a deep body that names no branch, and converts a deep date', async () => {
    expect((await errorFor(filter, nested(40, {}))).status).toBe(400);
    const json = nested(40, { op: 'since', at: new Date(0).toISOString() }, 'or');
    expect(await body(filter, JSON.stringify(json))).toEqual(json);
  });
});

test('a discriminator finds its branch without a look at the others', () => {
  const branch = (_item, index) => z.object({ op: z.literal(['any', `op${index}`]), at: z.date() });
  const { objects = [] } = shapeOf(z.union(Array.from({ length: 50 }, branch)));
  const sentValue = jest.fn(() => 'op7');
  expect(branchesFor(objects, sentValue)).toEqual([objects[7]]);
  expect(sentValue.mock.calls.length).toBeLessThan(5);
  for (const sent of ['any', 'constructor', undefined])
    expect(branchesFor(objects, () => sent)).toBe(objects);
});

test('warnings past the limit do not write their header again', async () => {
  const watch = jest.fn();
  function watching(_req, res, next) {
    const setHeader = res.setHeader.bind(res);
    res.setHeader = (name, value) => (watch(name), setHeader(name, value));
    next();
  }
  await errorOf([watching, coerceParams({ ids: { type: 'array', of: 'int' } })], {
    json: { ids: Array(500).fill('1x') },
  });
  expect(watch.mock.calls.filter(([name]) => name === 'X-Envelope-Warnings')).toHaveLength(21);
});

test('a union that makes new schemas at every depth is followed only so far', async () => {
  let made = 0;
  function filter() {
    made += 1;
    const group = (op) => z.object({ op: z.literal(op), of: z.array(filter()), at: z.date() });
    return z.lazy(() => z.discriminatedUnion('op', [group('and'), group('or')]));
  }
  expect((await errorFor(filter(), nested(40, {}))).status).toBe(400);
  expect(made).toBeLessThan(20_000);
});

describe.each(Object.entries(LIBRARIES))(
  'a list of bad items in %s',
  (name, { list, object, text, date }) => {
    test('has all its issues counted while it is short', async () => {
      expect(counts(await errorFor(list(object({ text })), Array(250).fill({})))).toEqual([100, 150]);
    });

    test('is only counted when it is long, or stops at the first where that is the default', async () => {
      expect(counts(await errorFor(list(text), nulls(3000)))).toEqual(
        stopsEarly(name) ? [1, 0] : [100, 2900],
      );
    });

    test('has every issue read where no limit is set, as for a result', async () => {
      const { issues } = await runSchema(list(object({ text })), Array(1500).fill({}));
      expect(new Set(issues.map(({ path }) => path[0]))).toEqual(new Set(numbers(1500).keys()));
    });

    test('counts a date that we could not convert once', async () => {
      const error = await errorFor(list(date), Array(3000).fill('soon'));
      expect(counts(error)).toEqual(stopsEarly(name) ? [1, 0] : [100, 2900]);
    });
  },
);

test.each([
  ['a branch of a Zod 4 union', z.union([z.array(z.string()), z.string()]), numbers(3000)],
  ['a branch of a Zod 3 union', z3.union([z3.array(z3.string()), z3.string()]), numbers(3000)],
  ['unknown keys', z.strictObject({}), { ...numbers(3000) }],
  ['a long key', z.record(z.string(), z.array(z.string())), { ['k'.repeat(50_000)]: numbers(3000) }],
])('the issues of %s are counted exactly', async (_title, schema, json) => {
  expect(counts(await errorFor(schema, json))).toEqual([100, 2900]);
});

test.each(Object.keys(LIBRARIES).filter((name) => !stopsEarly(name)))(
  'the issues of %s past the limit take one entry, however many they are',
  async (name) => {
    const { list, text } = LIBRARIES[name];
    const { issues } = await runSchema(list(text), nulls(5000), 10);
    expect([issues?.length, paramsError(issues ?? []).omittedIssues]).toEqual([11, 4990]);
  },
);

test("the issues past the limit are counted across a request's parts", async () => {
  const strings = z.array(z.string());
  const schemas = { query: z.object({ page: z.int() }), body: z.object({ at: z.array(z.date()), strings }) };
  const json = { at: Array(1500).fill('soon'), strings: nulls(1500) };
  expect(counts(await errorOf(validateRequest(schemas), { json }))).toEqual([100, 2901]);
});

test("an issue of the app's that has a count is still one issue", () => {
  const issue = { path: [], rule: 'required', message: 'is bad', count: 5, unread: 5 };
  expect(counts(errors.InvalidArguments({ issues: [issue] }))).toEqual([1, 0]);
});

test('a union of a tuple and a list converts each item by its own index, on every request', async () => {
  const schema = z.union([z.tuple([z.string(), z.date()]).rest(z.string()), z.array(z.number())]);
  const at = '2026-03-01T10:00:00.000Z';
  const json = Array(150).fill(at);
  expect([await errorFor(schema, json), await errorFor(schema, json)]).toEqual([undefined, undefined]);
});

describe('issues past the limit are never read', () => {
  function watchedIssues() {
    const path = jest.fn(() => ['late']);
    const early = numbers(1000).map((_one, index) => ({ code: 'custom', path: [index], message: 'is bad' }));
    const late = Object.defineProperty({ code: 'custom', message: 'is bad' }, 'path', { get: path });
    return { issues: [...early, late], path };
  }

  test.each([
    [
      'from a schema',
      (issues) => errorFor({ '~standard': { version: 1, vendor: 'any', validate: () => ({ issues }) } }, {}),
    ],
    [
      'in a thrown error',
      (issues) => {
        const read = thrownIssues({ name: 'ZodError', issues }) ?? [];
        return paramsError(read);
      },
    ],
  ])('%s', async (_title, raise) => {
    const { issues, path } = watchedIssues();
    expect(counts(await raise(issues))).toEqual([100, 901]);
    expect(path).not.toHaveBeenCalled();
  });
});

test('a union reads every text of a long form in its other way, in one more run', async () => {
  const rule = jest.fn(() => true);
  const list = z.array(z.union([z.uuid(), z.number()]));
  const schema = z.object({ a: list, b: list, c: z.string().refine(rule) });
  const forms = express.urlencoded({ extended: false, parameterLimit: 2000 });
  const sent = form(`a=${numbers(900).join('&a=')}&b=${numbers(900).join('&b=')}&c=x`);
  expect(await errorOf([forms, validateRequest({ body: schema })], sent)).toBeUndefined();
  expect(rule).toHaveBeenCalledTimes(2);
});

describe.each([
  ['Joi 18', Joi],
  ['Joi 17', Joi17],
])('%s', (_name, joi) => {
  test('stops at the first issue below a long key', async () => {
    const schema = joi.object().pattern(joi.string(), joi.array().items(joi.string()));
    expect(counts(await errorFor(schema, { ['k'.repeat(2000)]: numbers(5) }))).toEqual([1, 0]);
  });

  describe('a recursive union', () => {
    const visit = jest.fn((list) => list);
    const group = (op) =>
      joi.object({ op: joi.valid(op).required(), of: joi.array().items(joi.link('#filter')).custom(visit) });
    const since = joi.object({ op: joi.valid('since').required(), at: joi.date(), by: joi.string() });
    const filter = joi.alternatives(group('and'), group('or'), since).id('filter');
    beforeEach(() => visit.mockClear());

    test.each([
      ['by itself', filter, (json) => json],
      ['in a list', joi.array().items(filter), (json) => [json]],
      ['behind a link', joi.object({ a: joi.link('#filter') }).shared(filter), (a) => ({ a })],
      ['under a pattern', joi.object().pattern(/a/, filter), (a) => ({ a })],
    ])('%s is followed once at each level', async (_place, schema, wrap) => {
      expect(await errorFor(schema, wrap(nested(12, { op: 'since' }, 'or')))).toBeUndefined();
      expect(visit).toHaveBeenCalledTimes(12);
      expect((await errorFor(schema, wrap(nested(12, {})))).status).toBe(400);
      expect(visit).toHaveBeenCalledTimes(12);
    });

    test('has all its issues found in a result, which the second try needs', async () => {
      const rows = joi.array().items(joi.object({ id: joi.number(), where: filter }));
      expect((await runSchema(rows, Array(600).fill({ id: 'x' }))).issues).toHaveLength(600);
    });

    test('has all its issues found while it is shallow', async () => {
      const { issues } = await errorFor(joi.object({ id: joi.number(), where: filter }), {
        id: 'x',
        where: nested(1, 1, 'or'),
      });
      expect(new Set(issues.map(({ path }) => path[0]))).toEqual(new Set(['id', 'where']));
    });
  });

  test('names the first issue where gathering all of them overflows the stack', async () => {
    const tags = joi.array().items(joi.string()).prefs({ abortEarly: false });
    const schema = joi.object({ id: joi.number(), tags });
    const overflow = new RangeError('Maximum call stack size exceeded');
    jest.spyOn(schema, 'validateAsync').mockRejectedValue(overflow);
    expect((await errorFor(schema, { id: 'x' })).issues).toMatchObject([{ path: ['id'] }]);
    expect(await errorFor(schema, { id: 1 })).toBe(overflow);
  });

  test.each([
    ['a pattern', joi.string().pattern(/^\d+$/), 'fails to match the required pattern: /^\\d+$/'],
    [
      'an inverted one',
      joi.string().pattern(/value/, { invert: true }),
      'matches the inverted pattern: /value/',
    ],
  ])('leaves the value out of the message for %s, whatever words it has', async (_title, name, rest) => {
    const error = await errorFor(joi.object({ name }), { name: ' with value x matches the '.repeat(1000) });
    expect(error.issues[0].message).toBe(`"name" ${rest}`);
  });
});

describe('an identical issue is sent once', () => {
  test.each([
    ['Zod', z.object({ a: z.string().regex(/x/, 'is bad').regex(/y/, 'is bad') })],
    ['Valibot', v.object({ a: v.pipe(v.string(), v.regex(/x/, 'is bad'), v.regex(/y/, 'is bad')) })],
    ['Yup', yup.object({ a: yup.string().matches(/x/, 'is bad').matches(/y/, 'is bad') })],
  ])('from %s', async (_name, schema) => {
    expect(counts(await errorFor(schema, { a: 'a' }))).toEqual([1, 0]);
  });

  test("from the app's own list, where any difference makes another issue", () => {
    const issue = { path: ['a', 0], rule: 'invalid', message: 'is bad' };
    const others = [{ path: ['a', '0'] }, { rule: 'taken' }, { message: 'is worse' }, { in: 'query' }];
    const issues = [issue, { ...issue }, ...others.map((change) => ({ ...issue, ...change }))];
    expect(counts(errors.InvalidArguments({ issues }))).toEqual([5, 0]);
  });
});

describe('a promise of the app is never dropped without a handler', () => {
  /** A rejected promise, and whether anything has listened to it. */
  function watchedRule() {
    const made = [];
    function rule() {
      const promise = new (class extends Promise {})((_resolve, reject) =>
        reject(new Error('The store is down')),
      );
      Promise.prototype.then.call(promise, undefined, () => undefined);
      made.push(jest.spyOn(promise, 'then'));
      return promise;
    }
    return { rule, listened: () => made.map((then) => then.mock.calls.length > 0) };
  }

  test.each([
    ['refinement', (rule) => z.string().refine(rule)],
    ['transform', (rule) => z.string().transform(rule)],
    ['custom test', (rule) => z.custom(rule)],
  ])("in a compiled Zod schema's %s", async (_kind, leafFor) => {
    const { rule, listened } = watchedRule();
    const error = await errorFor(z.compile(z.object({ a: leafFor(rule) })), { a: 'x' });
    await drain();
    expect([error.message, listened()]).toEqual(['The store is down', [true]]);
  });

  test("in a Yup list's transform, which is tried on a sample", () => {
    const { rule, listened } = watchedRule();
    shapeOf(yup.array().transform(rule));
    expect(listened()).toEqual([true, true]);
  });
});

test('Zod 3 waits for a rule behind a lazy schema', async () => {
  const schema = z3.object({ a: z3.lazy(() => z3.string().refine(async (text) => text === 'x')) });
  expect([await query(schema, 'a=x'), await query(schema, 'a=y')]).toEqual([{ a: 'x' }, ['#/a invalid']]);
});

test.each([
  ['Zod 4', z.object({ id: z.coerce.string() })],
  ['Zod 3', z3.object({ id: z3.coerce.string() })],
  ['Yup', yup.object({ id: yup.string() })],
])('a long integer keeps its digits where %s makes a string of it', async (_name, schema) => {
  expect(await body(schema, '{"id":9007199254740993123}')).toEqual({ id: '9007199254740993123' });
});

test.each([
  ['Zod 4', z.instanceof(URL).optional(), true],
  ['Zod 3', z3.instanceof(URL), true],
  ['Valibot', v.instance(URL), true],
  ['Joi', Joi.object().instance(URL), true],
  ['ArkType', type.instanceOf(URL), true],
  ['a union with a string', z.union([z.instanceof(URL), z.string()]), false],
])('whether only an instance will do is learnt from %s', (_name, schema, expected) => {
  expect(shapeOf(schema).wantsInstance).toBe(expected);
});
