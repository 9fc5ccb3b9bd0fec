import { type } from 'arktype';
import express from 'express';
import { reply, validateParams, validateRequest } from 'express-envelope';
import Joi from 'joi';
import Joi17 from 'joi17';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod3';
import { z as z320 } from 'zod320';
import { apiWith, form, plain, send } from '../../support/http';

const zodShape = (lib, int) =>
  lib.object({
    n: int,
    on: lib.boolean(),
    zip: lib.string(),
    since: lib.date(),
    id: lib.array(int),
    filter: lib.object({ min: int }),
    rows: lib.array(lib.object({ at: lib.date() })),
    password: lib.email?.() ?? lib.string().email(),
  });
const joiShape = (Joi) =>
  Joi.object({
    n: Joi.number().integer(),
    on: Joi.boolean(),
    zip: Joi.string(),
    since: Joi.date(),
    id: Joi.array().items(Joi.number().integer()),
    filter: Joi.object({ min: Joi.number() }),
    rows: Joi.array().items(Joi.object({ at: Joi.date() })),
    password: Joi.string().pattern(/@/),
  });
const vInt = v.pipe(v.number(), v.integer());
const yupInt = yup.number().integer();

const schemas = {
  Zod: zodShape(z, z.int()).partial(),
  'Zod 3.25': zodShape(z3, z3.number().int()).partial(),
  'Zod 3.20': zodShape(z320, z320.number().int()).partial(),
  'zod/mini': mini.partial(zodShape(mini, mini.int())),
  Valibot: v.partial(
    v.object({
      n: vInt,
      on: v.boolean(),
      zip: v.string(),
      since: v.date(),
      id: v.array(vInt),
      filter: v.object({ min: vInt }),
      rows: v.array(v.object({ at: v.date() })),
      password: v.pipe(v.string(), v.email()),
    }),
  ),
  ArkType: type({
    n: 'number.integer',
    on: 'boolean',
    zip: 'string',
    since: 'Date',
    id: 'number.integer[]',
    filter: { min: 'number.integer' },
    rows: type({ at: 'Date' }).array(),
    password: 'string.email & string > 20',
  }).partial(),
  'Joi 18': joiShape(Joi),
  'Joi 17': joiShape(Joi17),
  Yup: yup.object({
    n: yupInt,
    on: yup.boolean(),
    zip: yup.string(),
    since: yup.date(),
    id: yup.array(yupInt),
    filter: yup.object({ min: yupInt }).default(undefined),
    rows: yup.array(yup.object({ at: yup.date() })),
    password: yup.number(),
  }),
};

const at = '2026-03-01T10:00:00.000Z';
const accepted = [
  ['n=5&on=false&zip=00501', { n: 5, on: false, zip: '00501' }],
  [`since=${at}`, { since: at }],
  ['n=&since=&id=', {}],
  ['id=1', { id: [1] }],
  ['id=1&id=2', { id: [1, 2] }],
  ['id%5B%5D=1&id[]=2', { id: [1, 2] }],
  ['id[1]=2&id[0]=1', { id: [1, 2] }],
  [Array.from({ length: 120 }, (_item, n) => `id[${n}]=${n}`).join('&'), { id: [...Array(120).keys()] }],
  ['filter[min]=3', { filter: { min: 3 } }],
  [`rows[0][at]=${at}`, { rows: [{ at }] }],
  ['on=false&on=true', { on: true }],
];
const refused = [
  ['n=abc', ['#/n']],
  ['n[gt]=1', ['#/n']],
  ['id=1&id=x&n=1.5', ['#/id/1', '#/n']],
  ['filter=3', ['#/filter']],
  ['rows[0][at]=soon', ['#/rows/0/at']],
  ['password=hunter2', ['#/password']],
];

describe.each(Object.keys(schemas))('%s', (name) => {
  describe.each(['simple', 'extended'])('with the %s parsers', (parser) => {
    const show = (part) => (_req, res) => reply(res, res.locals[part]);
    const routes = {
      '/merged': [validateParams(schemas[name]), show('params')],
      '/query': [validateRequest({ query: schemas[name] }), show('query')],
      '/body': [validateRequest({ body: schemas[name] }), show('body')],
    };
    const app = apiWith(
      routes,
      plain,
      express()
        .set('query parser', parser)
        .use(express.urlencoded({ extended: parser === 'extended' })),
    );
    const everyWay = (text) =>
      Promise.all([
        send(app, `/json/merged?${text}`),
        send(app, `/json/query?${text}`),
        send(app, '/json/merged', form(text)),
        send(app, '/json/body', form(text)),
      ]);

    test.each(accepted.map(([text, value]) => [text.slice(0, 40), text, value]))(
      'reads %s',
      async (_title, text, value) => {
        for (const { body } of await everyWay(text)) expect(body).toEqual(value);
      },
    );

    test.each(refused)('refuses %s', async (text, pointers) => {
      for (const answer of await everyWay(text)) {
        expect([
          answer.body.code,
          [...new Set(answer.body.errors.map(({ pointer }) => pointer))].sort(),
        ]).toEqual([3001, pointers]);
        expect(answer.text).not.toContain('hunter2');
      }
    });

    test('reads dates in JSON at any depth', async () => {
      for (const path of ['/json/merged', '/json/body']) {
        expect(
          (await send(app, path, { json: { rows: [{ at: '2026-03-01T11:00:00+01:00' }] } })).body,
        ).toEqual({ rows: [{ at }] });
      }
    });
  });
});
