import { ApiError, defineErrors, errors } from 'express-envelope';
import { isHttpError } from 'http-errors';

test('carries its definition and its options', () => {
  const cause = new Error('below');
  const error = errors.Overload('Later', { cause, details: [1], headers: { 'Retry-After': 5 }, status: 429 });
  expect(error).toMatchObject({
    code: 1901,
    name: 'Overload',
    kind: 'fault',
    message: 'Later',
    temporary: true,
  });
  expect(error).toMatchObject({
    status: 429,
    statusCode: 429,
    cause,
    details: [1],
    headers: { 'Retry-After': 5 },
  });
  expect([error instanceof Error, error instanceof ApiError, isHttpError(error)]).toEqual([true, true, true]);
});

test('has the stock text when it is given only options', () => {
  expect(errors.Denied({ details: 1 })).toMatchObject({ text: errors.Denied.text, details: 1 });
});

test('is recognised when another copy of the package made it, and a look-alike is not', async () => {
  let other;
  await jest.isolateModulesAsync(async () => (other = await import('express-envelope')));
  expect(other.ApiError).not.toBe(ApiError);
  expect(other.errors.Denied() instanceof ApiError).toBe(true);
  expect(Object.assign(new Error(), { code: 2002, status: 403 }) instanceof ApiError).toBe(false);
});

test('does not pass for a subclass', () => {
  class Own extends ApiError {}
  expect([new Own(errors.Denied) instanceof Own, errors.Denied() instanceof Own]).toEqual([true, false]);
});

test('has a stack only when it is a fault, and leaves other errors theirs', () => {
  expect(errors.ResourceNotFound().stack).not.toContain('api-error.test');
  expect(errors.Panic().stack).toContain('api-error.test');
  expect(new Error().stack).toContain('api-error.test');
});

test("lists Fossil's table and the service errors", () => {
  const run = (first, last) => Array.from({ length: last - first + 1 }, (_, step) => first + step);
  const ranges = [
    [1000, 1000],
    [1101, 1103],
    [1105, 1111],
    [1900, 1903],
    [2000, 2003],
    [2100, 2104],
    [3000, 3006],
    [4000, 4004],
    [4101, 4104],
  ];
  expect(Object.values(errors).map(({ code }) => code)).toEqual(
    ranges.flatMap(([first, last]) => run(first, last)),
  );
  expect(Object.values(errors).map(({ name }) => name)).toEqual(Object.keys(errors));
});

describe('defineErrors', () => {
  const stage = { code: 5101, kind: 'state', status: 404, text: 'No such stage' };

  test('makes factories like the built-in ones', () => {
    const { StageDoesNotExist } = defineErrors({ StageDoesNotExist: stage });
    expect(StageDoesNotExist()).toMatchObject({ ...stage, name: 'StageDoesNotExist', temporary: false });
    expect({ ...StageDoesNotExist }).toMatchObject(stage);
  });

  test.each([
    [{ A: stage, B: stage }, 'B: code 5101 belongs to A'],
    [{ A: { ...stage, code: 3006 } }, 'belongs to the built-in ResourceNotFound'],
    [{ A: { ...stage, code: 1104 } }, 'reserved'],
    [{ A: { ...stage, code: 999 } }, 'code must be an integer from 1000 to 9999, got 999'],
    [{ A: { ...stage, code: 10000 } }, 'from 1000 to 9999'],
    [{ A: { ...stage, status: 200 } }, 'status must be an integer from 400 to 599'],
    [{ A: { ...stage, kind: 'other' } }, "kind must be 'fault', "],
  ])('refuses %j', (definitions, message) => {
    expect(() => defineErrors(definitions)).toThrow(message);
  });
});

test('an identical issue is kept once', () => {
  const issue = { path: ['name'], rule: 'invalid', message: 'is not valid' };
  const { issues, omittedIssues } = errors.InvalidArguments({
    issues: [issue, { ...issue, in: 'query' }, issue],
  });
  expect([issues, omittedIssues]).toEqual([[issue, { ...issue, in: 'query' }], 0]);
});
