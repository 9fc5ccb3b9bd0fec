import { PrismaClientKnownRequestError, PrismaClientValidationError } from '@prisma/client-runtime-utils';
import { type } from 'arktype';
import Joi from 'joi';
import mongoose from 'mongoose';
import { DatabaseError } from 'pg-protocol';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod3';
import { ask, logged, throwing } from '../../../support/http';

function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown');
}

const User = mongoose.model('User', {
  pin: Number,
  role: { type: String, enum: ['a'] },
  word: { type: String, minLength: 9 },
});
const postgres = (message, code) =>
  Object.assign(new DatabaseError(message, 0, 'error'), { severity: 'ERROR', code });
const call =
  '\nInvalid `prisma.user.create()` invocation:\n\n{\n  data: {\n    password: "hunter2"\n  }\n}\n\n';
const castError = new mongoose.Error.CastError('Number', 'hunter2', 'pin');

test.each([
  ['Cast to Number failed at path "pin"', castError],
  ['Saving failed: Cast to Number', new Error(`Saving failed: ${castError.message}`, { cause: castError })],
  [
    'pin: Number; role: enum; word: minlength',
    new User({ pin: 'hunter2', role: 'hunter2', word: 'hunter2' }).validateSync(),
  ],
  [
    'Argument `email` is missing',
    new PrismaClientValidationError(`${call}Argument \`email\` is missing.`, { clientVersion: '7' }),
  ],
  [
    '`prisma.user.create()`',
    new PrismaClientValidationError(`${call}Unable to fit 'hunter2'`, { clientVersion: '7' }),
  ],
  [
    'P2010',
    new PrismaClientKnownRequestError(`${call}Raw query failed: hunter2`, {
      code: 'P2010',
      clientVersion: '7',
    }),
  ],
  ['malformed array literal', postgres('malformed array literal: "hunter2"', '22P02')],
  ['field value out of range', postgres('date/time field value out of range: "hunter2"', '22008')],
  ['22P02', postgres('fehlerhafte Arraykonstante: »hunter2«', '22P02')],
  [
    'select * from "a"',
    postgres('select * from "a" where "b" = $1 - malformed array literal: "x - hunter2"', '22P02'),
  ],
  ['division by zero', postgres('division by zero', '22012')],
  ['Incorrect integer value', new Error("Incorrect integer value: 'hunter2' for column 'pin' at row 1")],
  ['required pattern', Joi.object({ a: Joi.string().pattern(/^\d$/) }).validate({ a: 'hunter2' }).error],
  ['must be a `number`', thrownBy(() => yup.number().validateSync('hunter2'))],
  ['could not be cast', thrownBy(() => yup.number().cast('hunter2'))],
  ['Expected number', thrownBy(() => v.parse(v.number(), 'hunter2'))],
  ['Invalid enum value', z.enum(['a']).safeParse('hunter2').error],
  ['must be an email', thrownBy(() => type('string.email').assert('hunter2'))],
])('the log has "%s" and no value', async (kept, error) => {
  await ask(throwing(error));
  expect(logged()).toContain(kept);
  expect(logged()).not.toContain('hunter2');
});
