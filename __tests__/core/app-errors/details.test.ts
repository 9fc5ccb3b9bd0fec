import { type } from 'arktype';
import { ApiError, defineErrors, errors, problemFormat } from 'express-envelope';
import Joi from 'joi';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { ask, drain, logged, throwing } from '../../support/http';

const define = (details, rest = {}) =>
  defineErrors({ SeatTaken: { status: 409, text: 'Taken', details, ...rest } }).SeatTaken;
const sent = (error, options = {}) =>
  ask(throwing(error), { format: problemFormat({ code: 'name' }), ...options });
const Seat = z.object({ row: z.int() });

describe.each([
  ['Zod 4', z.object({ seats: z.array(z.object({ row: z.int() })) })],
  ['Zod 3', z3.object({ seats: z3.array(z3.object({ row: z3.number() })) })],
  ['Valibot', v.object({ seats: v.array(v.object({ row: v.number() })) })],
  ['ArkType', type({ '+': 'delete', seats: type({ row: 'number' }).array() })],
  ['Joi', Joi.object({ seats: Joi.array().items({ row: Joi.number() }) }).prefs({ stripUnknown: true })],
])('with %s', (_library, schema) => {
  const SeatTaken = define(schema);

  test("the schema's output is sent", async () => {
    const { status, body } = await sent(SeatTaken('Row 3', { details: { seats: [{ row: 3 }], by: 'ada' } }));
    expect([status, body.code, body.detail]).toEqual([409, 'SeatTaken', 'Row 3']);
    expect(body.details).toEqual({ seats: [{ row: 3 }] });
  });

  test('details that do not fit are a server error, whose log has the name and the path but no value', async () => {
    const error = SeatTaken({ details: { seats: [{ row: 'hunter2' }] } });
    const { status, body } = await sent(error);
    expect([error instanceof SeatTaken, status, body.code, body.details]).toEqual([
      false,
      500,
      'Unknown',
      undefined,
    ]);
    expect(logged()).toContain('SeatTaken: its details do not fit their schema, at details.seats[0].row');
    expect(logged()).not.toContain('hunter2');
  });
});

const fail = (value) => {
  throw new RangeError(value);
};

test.each([
  ['no details', Seat, undefined, 'at details\n'],
  ['many issues', z.array(z.int()), Array(50).fill('hunter2'), 'details[9], and more'],
  ['an async refinement', z.string().refine(async () => true), 'hunter2', 'is async'],
  ['an async refinement that rejects', z.string().refine(async (s) => fail(s)), 'hunter2', 'is async'],
  ['a Zod 4 transform that throws', z.string().transform(fail), 'hunter2', 'threw RangeError'],
  ['a Zod 3 transform that throws', z3.string().transform(fail), 'hunter2', 'threw RangeError'],
  [
    'two Zod 3 rules that throw',
    z3.record(z3.string().refine(fail)),
    { a: 'hunter2', b: 'x' },
    'threw RangeError',
  ],
  ['an async Zod 3 refinement', z3.string().refine(async () => true), 'hunter2', 'is async'],
  ['an async Zod 3 transform', z3.string().transform(async () => 1), 'hunter2', 'is async'],
  ['a Valibot check that throws', v.pipe(v.string(), v.check(fail)), 'hunter2', 'threw RangeError'],
  [
    'an async check that rejects',
    v.pipeAsync(
      v.string(),
      v.checkAsync(async (s) => fail(s)),
    ),
    'hunter2',
    'is async',
  ],
  ['Yup, which is always async', yup.string(), 'hunter2', 'is async'],
])('%s gives a server error, and no throw', async (_case, schema, details, reason) => {
  const error = define(schema)({ details });
  await drain();
  expect((await sent(error)).status).toBe(500);
  expect(logged()).toContain(reason);
  expect(logged()).not.toContain('hunter2');
});

test('the schema runs once, and the other options stay', async () => {
  const transform = jest.fn((row) => row + 1);
  const error = define(z.int().transform(transform))({ details: 1, headers: { 'Retry-After': 5 } });
  const { body, headers } = await sent(error);
  expect([body.details, headers['retry-after'], transform.mock.calls.length]).toEqual([2, '5', 1]);
});

test('new, a subclass and instanceof work, and each checks the details', () => {
  const SeatTaken = define(Seat);
  class RowTaken extends SeatTaken {
    constructor(row) {
      super({ details: { row, by: 'ada' } });
    }
    row() {
      return this.details.row;
    }
  }
  const classesOf = (error) => [RowTaken, SeatTaken, ApiError].map((parent) => error instanceof parent);
  expect(classesOf(new SeatTaken({ details: { row: 1 } }))).toEqual([false, true, true]);
  expect(classesOf(new RowTaken(1))).toEqual([true, true, true]);
  expect(classesOf(new RowTaken('one'))).toEqual([false, false, true]);
  expect(classesOf(errors.Conflict())).toEqual([false, false, true]);
  expect([new RowTaken(2).row(), new RowTaken(2).details]).toEqual([2, { row: 2 }]);
  expect({ ...SeatTaken }).toEqual({ ...define(undefined) });
});

test('paranoia hides the name and the details', async () => {
  const { status, body } = await sent(define(Seat)({ details: { row: 1 } }), { paranoia: 1 });
  expect([status, body.code, body.details]).toEqual([409, 'Usage', undefined]);
});

const named = (name) => () => defineErrors({ [name]: { status: 409, text: 'Taken', details: Seat } });

test.each([
  [() => define({ row: z.int() }), 'SeatTaken: details must be a Standard Schema'],
  [() => define(Seat, { code: 5100 }), 'pick a code that does not end in 00'],
  [named('Denied'), /Denied: .* pick another name/],
  [named('NotFound'), /NotFound: .* pick another name/],
  [named('NetworkError'), /NetworkError: .* pick another name/],
  [() => define(Seat)({ details: { row: 1 }, status: 410 }), 'takes no status; define a second error'],
])('misuse %# throws with the fix', (misuse, message) => {
  expect(misuse).toThrow(message);
});
