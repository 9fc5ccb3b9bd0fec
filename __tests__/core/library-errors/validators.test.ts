import { type } from 'arktype';
import { celebrate } from 'celebrate';
import { errors, nethServerFormat, respond } from 'express-envelope';
import { body, validationResult } from 'express-validator';
import Joi from 'joi';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod/v3';
import { ask } from '../../support/http';

const rules = ({ body }) => body.errors.map(({ pointer, rule }) => `${pointer} ${rule}`);
const zodLike = (lib) => (input) => lib.object({ tags: lib.array(lib.string().email()) }).parse(input);
const parsers = [
  ['Zod', zodLike(z)],
  ['Zod 3', zodLike(z3)],
  ['zod/mini', (input) => mini.object({ tags: mini.array(mini.email()) }).parse(input)],
  ['Valibot', (input) => v.parse(v.object({ tags: v.array(v.pipe(v.string(), v.email())) }), input)],
  ['ArkType', (input) => type({ tags: 'string.email[]' }).assert(input)],
  [
    'Joi',
    (input) => Joi.attempt(input, Joi.object({ tags: Joi.array().items(Joi.string().email()).required() })),
  ],
  ['Yup', (input) => yup.object({ tags: yup.array(yup.string().email()).required() }).validate(input)],
];
const known = { knownErrors: ['validators'] };

describe.each(parsers)("%s's error", (_name, parse) => {
  const run = (json, options) =>
    ask(
      respond((req) => parse(req.body)),
      options,
      '',
      { json },
    );

  test('has field issues and no rejected value', async () => {
    expect(rules(await run({ tags: ['hunter2'] }, known))).toEqual(['#/tags/0 not_an_email_address']);
    expect((await run({}, known)).body.code).toBe(3002);
    const { text } = await run({ tags: ['hunter2', 7654321] }, { ...known, format: nethServerFormat() });
    expect(text).toMatch(/^(?!.*(?:hunter2|7654321)).*NotValid/);
  });

  test('is a fault unless asked for', async () => {
    expect((await run({})).status).toBe(500);
  });

  test('has issues that can be passed on as they are', async () => {
    const mapError = (error) =>
      errors.InvalidArguments({
        issues: error.issues ?? error.arkErrors?.issues ?? error.details ?? [error],
      });
    expect(rules(await run({ tags: ['x'] }, { mapError }))).toEqual(['#/tags/0 not_an_email_address']);
  });
});

test("express-validator's error has field issues", async () => {
  const handlers = [
    body('users.*.email').isEmail(),
    body('name').exists(),
    (req) => validationResult(req).throw(),
  ];
  const answer = await ask(handlers, known, '', { json: { users: [{ email: 'hunter2' }] } });
  expect([rules(answer), answer.body.errors[0].in]).toEqual([
    ['#/users/0/email invalid', '#/name required'],
    'body',
  ]);
  expect(answer.text).not.toContain('hunter2');
});

test("celebrate's error needs no option", async () => {
  const { body } = await ask(
    celebrate({ query: Joi.object({ pin: Joi.string().pattern(/^\d+$/) }) }),
    {},
    '?pin=hunter2',
  );
  expect(body.errors).toEqual([
    { in: 'query', pointer: '#/pin', rule: 'invalid_format', detail: expect.not.stringContaining('hunter2') },
  ]);
});
