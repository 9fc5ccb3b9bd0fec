import {
  ApiError,
  coerceParams,
  defineErrors,
  dumbDownErrors,
  errors,
  serviceErrorFormat,
} from 'express-envelope';
import { appWith, ask, send, throwing } from '../../support/http';

const shop = defineErrors({ OutOfStock: { status: 409, text: 'Sold out' } });

describe.each([
  ['errors.NotFound', errors.NotFound],
  ['errors.Gone', errors.Gone],
  ['errors.Panic', errors.Panic],
  ['an error from defineErrors', shop.OutOfStock],
])('a subclass of %s', (_name, Parent) => {
  class Child extends Parent {
    name = 'Child';
    describe() {
      return `${this.status} ${this.text}`;
    }
  }
  class Grandchild extends Child {}
  class Sibling extends Parent {}

  test('has its own methods', () => {
    expect(new Grandchild('Mine').describe()).toBe(`${Parent.status} Mine`);
  });

  test('is an instance of its ancestors only', () => {
    const classes = [Error, ApiError, Parent, Child, Grandchild, Sibling, errors.Denied];
    const classesOf = (error) => classes.filter((candidate) => error instanceof candidate);
    expect(classesOf(new Child())).toEqual([Error, ApiError, Parent, Child]);
    expect(classesOf(new Parent())).toEqual([Error, ApiError, Parent]);
  });

  test('is sent as that error', async () => {
    const { body } = await ask(throwing(new Sibling({ details: [7] })));
    expect(body).toMatchObject({
      status: Parent.status,
      code: Parent.code,
      detail: Parent.text,
      details: [7],
    });
  });

  test('has its options checked', () => {
    expect(() => new Child({ status: 200 })).toThrow('status must be');
  });
});

describe('a method on ApiError.prototype', () => {
  beforeAll(() => {
    ApiError.prototype.summary = function () {
      return `${this.constructor === ApiError} ${this.status}`;
    };
  });
  afterAll(() => delete ApiError.prototype.summary);

  test.each([
    ['a missing parameter', [coerceParams({ page: { type: 'int', required: true } })], 'true 400'],
    ['an error under paranoia', [throwing(new Error('down')), dumbDownErrors({ paranoia: 2 })], 'true 500'],
  ])('is on the error for %s', async (_name, handlers, summary) => {
    const app = appWith(...handlers, (error, _req, res, _next) => res.json(error.summary()));
    expect((await send(app, '/')).body).toBe(summary);
  });
});

describe.each([false, true])('in the SetOps format, with strict: %s', (strict) => {
  const codeOf = async (error) =>
    (await ask(throwing(error), { format: serviceErrorFormat({ strict }) })).body.code;
  const { NoEntry } = defineErrors({ NoEntry: { status: 403, text: 'No entry' } });

  test.each([
    ['Denied', errors.Denied, 'CodeInsufficientPrivileges'],
    ['LoginFailed', errors.LoginFailed, 'CredentialsInvalid'],
    ['BadRequest', errors.BadRequest, 'ValidationFailed'],
    ['Generic', errors.Generic, 'ServerFailure'],
    ['NotFound', errors.NotFound, 'Mine'],
    ["an app's error", NoEntry, 'Mine'],
  ])('a renamed subclass of %s has the right code', async (_name, Parent, code) => {
    class OfFactory extends Parent {
      name = 'Mine';
    }
    class OfApiError extends ApiError {
      name = 'Mine';
    }
    expect([await codeOf(new OfFactory()), await codeOf(new OfApiError(Parent))]).toEqual([code, code]);
  });
});
