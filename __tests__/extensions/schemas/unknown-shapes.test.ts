import { respond, validateRequest } from 'express-envelope';
import Joi from 'joi';
import Joi17 from 'joi17';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { ask } from '../../support/http';
import { body, query } from '../../support/libraries';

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
  const needsId = validateRequest({ body: schema.keys({ id: joi.required() }) });
  const { body: problem } = await ask([needsId, respond(() => 1)], {}, '', { method: 'POST' });
  expect(problem.errors).toMatchObject([{ pointer: '#/id' }]);
});
