import {
  ApiError,
  defineErrors,
  errors,
  nethServerFormat,
  problemFormat,
  respond,
  restApi,
  serviceErrorFormat,
} from 'express-envelope';
import createError from 'http-errors';
import { answerChecker, documented, faultsOf } from '../../support/document';
import { ask, logged, send, throwing } from '../../support/http';

const byName = problemFormat({ code: 'name' });
const answerTo = async (error, options = {}) => (await ask(throwing(error), options)).body;
const shop = defineErrors({
  OutOfStock: { status: 409, text: 'Sold out' },
  CartLocked: { status: 409, text: 'The cart is being paid' },
  BadCoupon: { status: 400, text: 'No such coupon' },
  PlanLimit: { status: 403, text: 'Upgrade your plan' },
});

describe('the errors that are named after a status', () => {
  test.each([
    ['BadRequest', 400, 3001, 'BadRequest', 'ValidationFailed'],
    ['Unauthorized', 401, 2001, 'MissingAuth', 'SessionInvalid'],
    ['Forbidden', 403, 2002, 'Denied', 'CodeInsufficientPrivileges'],
    ['NotFound', 404, 3006, 'ResourceNotFound', 'ResourceNotFound'],
    ['Conflict', 409, 3005, 'Conflict', 'Conflict'],
    ['Gone', 410, 3006, 'Gone', 'Gone'],
    ['UnprocessableEntity', 422, 3001, 'UnprocessableEntity', 'ValidationFailed'],
    ['TooManyRequests', 429, 1901, 'TooManyRequests', 'Overload'],
  ])('%s is %d, with the code %d', async (name, status, code, sentName, setOpsName) => {
    expect(await answerTo(errors[name]('Because'))).toMatchObject({ status, code, detail: 'Because' });
    expect((await answerTo(new errors[name](), { format: byName })).code).toBe(sentName);
    const format = serviceErrorFormat({ strict: true });
    expect([(await answerTo(errors[name](), { format })).code, logged()]).toEqual([setOpsName, '']);
  });

  test('are not listed, and cannot be replaced', () => {
    expect([Object.keys(errors).length, Object.isFrozen(errors), Object.isFrozen(errors.Gone)]).toEqual([
      40,
      true,
      true,
    ]);
  });

  test('say what is true of their status', () => {
    expect([errors.Conflict().text, errors.TooManyRequests().temporary]).toEqual([
      expect.not.stringContaining('exists'),
      true,
    ]);
  });
});

test('a factory works with new and instanceof, as a class does', () => {
  const error = new shop.OutOfStock({ details: 1 });
  const classes = [ApiError, shop.OutOfStock, shop.CartLocked, errors.Conflict];
  expect([error.details, classes.map((one) => error instanceof one)]).toEqual([
    1,
    [true, true, false, false],
  ]);
  expect([
    errors.ResourceNotFound() instanceof errors.NotFound,
    (null as unknown) instanceof errors.NotFound,
  ]).toEqual([true, false]);
});

describe('an error of the app without a code', () => {
  test.each([
    [400, 3001, 'validation'],
    [402, 1101, 'state'],
    [403, 2002, 'authentication'],
    [409, 3005, 'state'],
    [502, 1103, 'fault'],
  ])('gets from the status %d the code %d and the kind %s', (status, code, kind) => {
    expect({ ...defineErrors({ Own: { status, text: 'Own' } }).Own() }).toMatchObject({
      name: 'Own',
      code,
      kind,
    });
  });

  test('keeps its name and its text in every format', async () => {
    const bodies = [
      await answerTo(shop.BadCoupon(), { format: serviceErrorFormat() }),
      await answerTo(shop.PlanLimit(), { format: serviceErrorFormat({ strict: true }) }),
      await answerTo(shop.BadCoupon(), { format: nethServerFormat() }),
    ];
    expect(bodies).toMatchObject([
      { code: 'BadCoupon' },
      { code: 'PlanLimit' },
      { message: 'No such coupon' },
    ]);
  });

  test('may not ask for a code that is taken', () => {
    expect(() => defineErrors({ A: { code: 3005, status: 409, text: 'a' } })).toThrow(
      'leave it out, or pick a free one',
    );
  });
});

describe("problemFormat({ code: 'name' })", () => {
  class AppError extends Error {
    status = 403;
  }
  const own = (code) => Object.assign(new AppError('Upgrade'), { code });

  test.each([
    ['an exposed error', own('PLAN_LIMIT'), {}, 'PLAN_LIMIT'],
    ['an error of http-errors', createError(402, 'Pay', { code: 'UNPAID' }), {}, 'UNPAID'],
    ['a numeric code', own(7), {}, 'Denied'],
    ['an error that is not exposed', own('PLAN_LIMIT'), { expose: [] }, 'Denied'],
    ['a fault', Object.assign(own('ECONNRESET'), { status: 500 }), {}, 'Unknown'],
    ['an exposed error under paranoia', own('PLAN_LIMIT'), { paranoia: 1 }, 'Authentication'],
    ['a defined error under paranoia', shop.OutOfStock(), { paranoia: 1 }, 'Usage'],
  ])('names %s', async (_name, error, options, code) => {
    expect((await answerTo(error, { format: byName, expose: [AppError], ...options })).code).toBe(code);
  });

  test('is followed by the document, which has each of the errors that share a code', async () => {
    const buy = respond({ errors: [shop.OutOfStock, shop.CartLocked] }, throwing(shop.OutOfStock()));
    const { app, document } = documented((router) => router.get('/x', buy), {}, restApi({ format: byName }));
    const { status, headers, text } = await send(app, '/api/x');
    answerChecker(document)('GET', '/api/x', { status, type: headers['content-type'], text });
    expect([await faultsOf(document), document.paths['/api/x'].get.responses[409].description]).toEqual([
      undefined,
      '- OutOfStock: Sold out\n- CartLocked: The cart is being paid',
    ]);
  });

  test('refuses another value, with the fix', () => {
    expect(() => problemFormat({ code: 'string' })).toThrow("code must be 'number' or 'name', got 'string'");
  });
});

test('safeError has a JSON with its causes and members, and no secret', async () => {
  const cause = new AggregateError([new RangeError('disk full')], 'All failed');
  const error = Object.assign(new Error('Saving to db://ada:hunter2@host failed', { cause }), {
    password: 'hunter2',
  });
  let line;
  await answerTo(error, { onError: (_error, { safeError }) => (line = JSON.stringify(safeError)) });
  expect(JSON.parse(line)).toMatchObject({
    name: 'Error',
    stack: expect.stringContaining('    at '),
    cause: { message: 'All failed', errors: [{ name: 'RangeError', message: 'disk full' }] },
  });
  expect(line).not.toContain('hunter2');
});
