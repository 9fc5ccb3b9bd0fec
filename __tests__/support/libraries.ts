import { type } from 'arktype';
import express from 'express';
import { respond, restApi, validateRequest } from 'express-envelope';
import Joi from 'joi';
import Joi17 from 'joi17';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { z as z320 } from 'zod320';
import { hinted, send } from './http';

const failing = () => {
  throw new Error('connect ECONNREFUSED db:5432');
};

const zod = (z, text = z.string()) => ({
  object: (members) => z.object(members),
  dropping: (members) => z.object(members),
  optional: (members) => z.object(members).optional(),
  list: (item) => z.array(item),
  either: (...branches) => z.union(branches),
  text,
  number: z.number(),
  int: z.number().int(),
  anything: z.unknown(),
  uncast: text,
  uuid: text.uuid(),
  long: text.min(12),
  bigint: z.bigint(),
  date: z.date(),
  throwing: text.refine(async () => failing()),
  blankAsNull: z.preprocess((sent) => (sent === '' ? null : Number(sent)), z.number().nullable()),
  commas: z.preprocess((sent) => sent.split(','), z.array(text)),
});
const joi = (Joi, text = Joi.string().required()) => ({
  object: (members) => Joi.object(members),
  dropping: (members) => Joi.object(members).prefs({ stripUnknown: true }),
  optional: (members) => Joi.object(members).optional(),
  list: (item) => Joi.array().items(item),
  either: (...branches) => Joi.alternatives(...branches),
  text,
  number: Joi.number().unsafe(),
  int: Joi.number().integer().required(),
  uncast: text,
  uuid: text.uuid(),
  long: text.pattern(/.{12}/),
  anything: Joi.any(),
  date: Joi.date(),
  throwing: text.external(async () => failing()),
  blankAsNull: Joi.number().allow('').required(),
});

/** The same parts in each library. One that a library lacks is left out, and its cases with it. */
export const LIBRARIES = {
  'Zod 4': zod(z),
  'Zod 3.25': zod(z3),
  'Zod 3.20': zod(z320),
  'Joi 18': joi(Joi),
  'Joi 17': joi(Joi17),
  Valibot: {
    object: v.object,
    dropping: v.object,
    optional: (members) => v.optional(v.object(members)),
    list: v.array,
    either: (...branches) => v.union(branches),
    text: v.string(),
    uncast: v.string(),
    number: v.number(),
    int: v.pipe(v.number(), v.integer()),
    uuid: v.pipe(v.string(), v.uuid()),
    long: v.pipe(v.string(), v.regex(/.{12}/)),
    bigint: v.bigint(),
    anything: v.unknown(),
    date: v.date(),
    throwing: v.pipe(v.string(), v.check(failing)),
    commas: v.pipe(
      v.string(),
      v.transform((sent) => sent.split(',')),
    ),
  },
  ArkType: {
    object: (members) => type(members),
    dropping: (members) => type({ '+': 'delete', ...members }),
    optional: (members) => type(members).or('undefined'),
    list: (item) => item.array(),
    either: (one, other) => one.or(other),
    text: type('string'),
    uncast: type('string'),
    number: type('number'),
    int: type('number.integer'),
    uuid: type('string.uuid'),
    long: type('string.email'),
    bigint: type('bigint'),
    anything: type('unknown'),
    date: type('Date'),
    throwing: type('string').narrow(failing),
    commas: type('string').pipe((sent) => sent.split(',')),
  },
  Yup: {
    object: yup.object,
    dropping: (members) => yup.object(members).stripUnknown(),
    optional: (members) => yup.object(members).default(undefined),
    list: yup.array,
    text: yup.string().required(),
    number: yup.number(),
    int: yup.number().integer().required(),
    long: yup.number(),
    anything: yup.mixed(),
    date: yup.date(),
    throwing: yup.string().test(async () => failing()),
    blankAsNull: yup
      .number()
      .nullable()
      .transform((cast, sent) => (sent === '' ? null : cast)),
    commas: yup
      .array(yup.string())
      .transform((_cast, sent) => (typeof sent === 'string' ? sent.split(',') : sent)),
  },
};

const withBigInts = (_key, value) => (typeof value === 'bigint' ? `${value}n` : value);
export function run(handlers, query, request, app = express(), api = restApi()) {
  app.set('json replacer', withBigInts).use(express.urlencoded({ extended: false }));
  return send(app.all('/', api.before, handlers, api.after), `/?${query}`, request);
}
export const checking = (part, schema) => [
  validateRequest({ [part]: schema }),
  respond((_req, res) => ({ got: res.locals[part] })),
];
export const outcome = ({ body }) =>
  body.errors?.map(({ pointer, rule }) => `${pointer} ${rule}`) ?? body.got;

export const query = async (schema, text) => outcome(await run(checking('query', schema), text));
export const body = async (schema, text) =>
  outcome(await run(checking('body', schema), '', { method: 'POST', body: text }));
export const returned = async (returns, result) =>
  (
    await run(
      respond({ returns }, () => result),
      '',
    )
  ).body;

/** Runs each case under each library that has its part. A case is its name, that part, what to do, and what comes of it. */
export function testLibraries(cases) {
  describe.each(Object.entries(LIBRARIES))('%s', (_name, library) => {
    test.each(cases.filter(([, needed]) => library[needed]))('%s', async (_title, _needed, act, expected) => {
      expect(await act(library)).toEqual(expected);
      expect(hinted()).toEqual([]);
    });
  });
}
