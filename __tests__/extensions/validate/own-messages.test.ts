import { type } from 'arktype';
import { respond, validateRequest } from 'express-envelope';
import Joi from 'joi';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod3';
import { ask } from '../../support/http';

const OWN = 'Bitte eine Zahl';

async function messagesFor(schemas, query, request = undefined) {
  const { body } = await ask([validateRequest(schemas), respond(() => 1)], {}, query, request);
  return body.errors.map(({ detail }) => detail);
}

test.each([
  ['Zod', z.object({ a: z.number(OWN) }), 'a=x'],
  ['Zod, with a default', z.object({ a: z.int({ error: () => OWN }).default(1) }), 'a=x'],
  ['Zod, for a fraction', z.object({ a: z.number().int(OWN) }), 'a=1.5'],
  ['Zod, for a boolean', z.object({ a: z.boolean(OWN) }), 'a=x'],
  ['Zod, in a list', z.object({ a: z.array(z.date(OWN)) }), 'a=2026-01-01&a=x'],
  ['Zod, for a union', z.object({ a: z.union([z.int(), z.boolean()], OWN) }), 'a=x'],
  ['zod/mini', mini.object({ a: mini.number(OWN) }), 'a=x'],
  ['Zod 3', z3.object({ a: z3.number({ invalid_type_error: OWN }).optional() }), 'a=x'],
  ['Zod 3, for a fraction', z3.object({ a: z3.number().int(OWN) }), 'a=1.5'],
  ['Valibot', v.object({ a: v.optional(v.number(OWN)) }), 'a=x'],
  ['Valibot, for a fraction', v.object({ a: v.pipe(v.number(), v.integer(OWN)) }), 'a=1.5'],
  ['ArkType', type({ a: type('number').configure({ message: OWN }) }), 'a=x'],
  ['Joi', Joi.object({ a: Joi.number().messages({ 'number.base': OWN }) }), 'a=x'],
  ['Yup', yup.object({ a: yup.number().typeError(OWN) }), 'a=x'],
])("the app's message is sent under %s", async (_name, query, search) => {
  expect(await messagesFor({ query }, `?${search}`)).toEqual([OWN]);
});

test('and for a date in a JSON body', async () => {
  expect(await messagesFor({ body: z.object({ a: z.date(OWN) }) }, '', { json: { a: 'x' } })).toEqual([OWN]);
});

test.each([
  ['no message', z.object({ a: z.number() }), 'a=x', 'must be a decimal number'],
  ['one for a bound', z.object({ a: z.number().min(1, OWN) }), 'a=x', 'must be a decimal number'],
  ['one for a fraction alone', z.object({ a: z.number().int(OWN) }), 'a=x', 'must be an integer'],
  [
    'one for a fraction alone',
    v.object({ a: v.pipe(v.number(), v.integer(OWN)) }),
    'a=x',
    'must be an integer',
  ],
  [
    'one for absence alone',
    z3.object({ a: z3.number({ required_error: OWN }) }),
    'a=x',
    'must be a decimal number',
  ],
  ['no message in ArkType', type({ a: 'number' }), 'a=x', 'must be a decimal number'],
  [
    'a message, for a repeated name',
    z.object({ a: z.number(OWN) }),
    'a=1&a=2',
    'is a single value, and was sent more than once',
  ],
])('ours is sent where the schema has %s', async (_name, query, search, message) => {
  expect(await messagesFor({ query }, `?${search}`)).toEqual([message]);
});

test("ours is sent for a fraction where the app's function gives no message", async () => {
  const query = z.object({ a: z.int({ error: () => undefined }).min(2) });
  expect(await messagesFor({ query }, '?a=1.5')).toEqual(['must be an integer']);
});
