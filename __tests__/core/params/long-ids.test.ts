import express from 'express';
import { respond, restApi, validateParams, validateRequest } from 'express-envelope';
import * as yup from 'yup';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { send } from '../../support/http';

const ID = '9007199254740993';
const show = respond((_req, { locals }) => ({ got: locals.body ?? locals.params }));
const pass = (_req, _res, next) => next();

async function post(parser, validator, body) {
  const api = restApi();
  const { got, errors } = (
    await send(express().use(parser, api.before, validator, show, api.after), '/', { body })
  ).body;
  return got ?? errors.map(({ pointer, detail }) => `${pointer} ${detail}`);
}

describe.each([
  ['Zod 4', z.object({ rows: z.array(z.object({ id: z.coerce.string() })) })],
  ['Zod 3', z3.object({ rows: z3.array(z3.object({ id: z3.coerce.string() })) })],
  ['Yup', yup.object({ rows: yup.array(yup.object({ id: yup.string() })) })],
])('where %s makes a string of a number', (_name, schema) => {
  test.each([
    ['a long one keeps its digits', pass, ID, { rows: [{ id: ID }] }],
    [
      'one that was rounded is rejected',
      express.json(),
      ID,
      ['#/rows/0/id may have lost digits; send it as a string'],
    ],
    ['a string passes any parser', express.json(), `"${ID}"`, { rows: [{ id: ID }] }],
    ['a short one passes any parser', express.json(), '12', { rows: [{ id: '12' }] }],
  ])('%s', async (_title, parser, id, expected) => {
    for (const validator of [validateRequest({ body: schema }), validateParams(schema)])
      expect(await post(parser, validator, `{"rows":[{"id":${id}}]}`)).toEqual(expected);
  });
});

test('a rounded number that stays a number, or is dropped, passes', async () => {
  const body = z.object({ id: z.coerce.string(), size: z.number() });
  const sent = `{"id":1,"size":1e18,"other":${ID}}`;
  expect(await post(express.json(), validateRequest({ body }), sent)).toEqual({ id: '1', size: 1e18 });
});

describe('a long integer gets its own digits', () => {
  // Both round to the same number.
  const [LOWER, HIGHER] = ['9007199254740992', ID];
  const digits = z.bigint().transform(String);

  test.each([
    ['beside one that rounds alike', z.array(digits), `[${LOWER},${HIGHER}]`, [LOWER, HIGHER]],
    ['under an escaped key', digits, `1,"\\u0061":${HIGHER}`, HIGHER],
    ['under a repeated key', digits, `${HIGHER},"a":${LOWER}`, LOWER],
    [
      'after a string that looks like one',
      z.tuple([z.string(), digits]),
      `["${LOWER},[",${HIGHER}]`,
      [`${LOWER},[`, HIGHER],
    ],
    [
      'after lists of others',
      z.tuple([z.any(), digits]),
      `[[[1,2],{"b":1e30}], ${HIGHER}]`,
      [[[1, 2], { b: 1e30 }], HIGHER],
    ],
  ])('%s', async (_title, a, sent, expected) => {
    for (const validator of [validateRequest({ body: z.object({ a }) }), validateParams(z.object({ a }))])
      expect(await post(pass, validator, `{"a":${sent}}`)).toEqual({ a: expected });
  });

  test('but not those of an earlier value under the same key', async () => {
    const validator = validateRequest({ body: z.object({ a: digits }) });
    expect(await post(pass, validator, `{"a":${HIGHER},"a":${LOWER}.0}`)).toEqual([
      '#/a may have lost digits; send it as a string',
    ]);
  });

  test('under an alias', async () => {
    const validator = validateParams(z.object({ a: digits }), { coerce: { a: { type: 'int', alias: 'b' } } });
    expect(await post(pass, validator, `{"b":${HIGHER}}`)).toEqual({ a: HIGHER });
  });
});

test('the parts of a body that have no long integer to convert are not copied', async () => {
  const isShared = respond((req, res) => ({ got: res.locals.body.rest === req.body.rest }));
  const validator = [validateRequest({ body: z.object({ id: z.bigint(), rest: z.any() }) }), isShared];
  expect(await post(pass, validator, `{"id":${ID},"rest":[{"n":${ID}}]}`)).toBe(true);
});

test('a number that is too large for every branch of a union has one issue', async () => {
  const body = z.object({ a: z.union([z.bigint(), z.coerce.number()]) });
  expect(await post(pass, validateRequest({ body }), '{"a":1e400}')).toEqual([
    '#/a may have lost digits; send it as a string',
  ]);
});
