import { type } from 'arktype';
import { respond, validateParams, validateRequest } from 'express-envelope';
import Joi from 'joi';
import Joi17 from 'joi17';
import * as v from 'valibot';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { ask } from '../../support/http';
import { body, query } from '../../support/libraries';

const zodUnion = (zod) =>
  zod.union([zod.object({ id: zod.number(), at: zod.date() }), zod.object({ name: zod.string() })]);

describe.each([
  ['Zod 4', zodUnion(z)],
  ['Zod 3', zodUnion(z3)],
  ['Valibot', v.union([v.object({ id: v.number(), at: v.date() }), v.object({ name: v.string() })])],
  ['ArkType', type({ id: 'number', at: 'Date' }).or({ name: 'string' })],
])('in %s, a string that one branch cannot convert', (_name, schema) => {
  test('passes if another branch accepts the request', async () => {
    expect(await body(schema, '{"name":"a","at":"soon"}')).toMatchObject({ name: 'a' });
    expect(await query(schema, 'name=a&id=x')).toMatchObject({ name: 'a' });
  });

  test('is rejected if none does', async () => {
    expect(await body(schema, '{"id":1,"at":"soon"}')).toContain('#/at invalid_format');
  });
});

const lenient = {
  '~standard': {
    version: 1,
    vendor: 'lenient',
    validate: (value) => ({ value }),
    jsonSchema: { input: () => ({ type: 'object', properties: { a: { type: 'number' } } }) },
  },
} as const;

test.each([
  ['the coerce option declares its type', validateParams(z.object({ a: z.any() }), { coerce: { a: 'int' } })],
  [
    'z.coerce.boolean would take it for true',
    validateRequest({ query: z.object({ a: z.coerce.boolean() }) }),
  ],
  ['a library that we do not know may convert it', validateRequest({ query: lenient })],
])('a string is rejected although the schema accepts it, where %s', async (_reason, validator) => {
  expect((await ask([validator, respond(() => 1)], {}, '?a=soon')).status).toBe(400);
});

test.each([
  ['Zod 4', z],
  ['Zod 3', z3],
])('a lazy schema of %s may lead to itself through z.preprocess', async (_name, zod: typeof z) => {
  const unwrapped = zod.lazy(() => zod.union([zod.number(), zod.preprocess((box) => box.value, unwrapped)]));
  expect(await body(zod.object({ a: unwrapped }), '{"a":{"value":1}}')).toEqual({ a: 1 });
});

test.each([
  ['Joi 18', Joi],
  ['Joi 17', Joi17],
])('a schema that %s cannot describe still runs', async (_name, joi) => {
  const schema = joi.object({ id: joi.number(), flag: joi.any().valid(1n) });
  expect([await query(schema, 'id=1'), await query(schema, 'id=x')]).toEqual([{ id: 1 }, ['#/id invalid']]);
});
