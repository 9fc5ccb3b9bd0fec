import {
  coerceParams,
  defineErrors,
  dumbDown,
  dumbDownErrors,
  errors,
  sniffJson,
  warn,
  writeErrors,
} from 'express-envelope';
import { apiWith, appWith, logged, send, showError, throwing } from '../../support/http';

const own = defineErrors({
  Deployment: { code: 5000, kind: 'state', status: 409, text: 'Deployment problem' },
  Stage: { code: 5100, kind: 'state', status: 409, text: 'Stage problem' },
  StageLocked: { code: 5123, kind: 'state', status: 423, text: 'Locked' },
  Stray: { code: 6271, kind: 'state', status: 409, text: 'Stray' },
});
const issues = [{ path: ['field'], rule: 'taken', message: 'is taken' }];
const answerTo = (thrown, options) => send(apiWith({ '/x': throwing(thrown) }, options), '/json/x');

test('dumbDown rounds down by level', () => {
  expect([0, 1, 2, 3].map((level) => dumbDown(1271, level))).toEqual([1271, 1270, 1200, 1000]);
});

test.each([
  [errors.ResourceNotFound, 1, 3000, errors.Usage],
  [errors.FileOpenFailed, 1, 1110, errors.Generic],
  [errors.SchemaOutdated, 2, 4100, errors.Database],
  [errors.Overload, 2, 1900, errors.Service],
  [errors.Overload, 3, 1000, errors.Generic],
  [errors.LoginSeedMissing, 1, 2100, errors.LoginFailed],
  [errors.LoginNoMatch, 3, 2000, errors.Authentication],
  [own.StageLocked, 1, 5120, own.Stage],
  [own.StageLocked, 3, 5000, own.Deployment],
  [own.Stray, 2, 6200, errors.Generic],
])('%p at level %i is %i, with the name and text of %p', async (factory, paranoia, code, category) => {
  const error = factory('specific', { details: 'specific', issues });
  const alone = await send(appWith(throwing(error), dumbDownErrors({ paranoia }), showError), '/');
  expect(alone.status).toBe(factory.status);
  expect(alone.body).toEqual({ code, name: category.name, message: category.text, issues: [] });

  const { body, text } = await answerTo(error, { paranoia });
  expect(body).toMatchObject({ resultCode: `FOSSIL-${code}`, resultText: category.text });
  expect(text).not.toMatch(/specific|field/);
});

test('level 0 hands on the very error it got', async () => {
  const thrown = new Error('own');
  const compare = (error, _req, res, _next) => res.json(error === thrown);
  expect((await send(appWith(throwing(thrown), dumbDownErrors({ paranoia: 0 }), compare), '/')).body).toBe(
    true,
  );
});

test('keeps what clients act on, and drops other headers and the warnings', async () => {
  const headers = { 'Retry-After': '5', 'WWW-Authenticate': 'Bearer', Allow: 'GET', 'X-Reason': 'quota' };
  const handler = (_req, res) => {
    warn(res, 1, 'specific');
    throw errors.Overload({ headers, status: 429 });
  };
  const answer = await send(apiWith({ '/x': handler }, { paranoia: 3, httpStatus: 'real' }), '/json/x');
  expect(answer).toMatchObject({
    status: 429,
    headers: { 'retry-after': '5', 'www-authenticate': 'Bearer', allow: 'GET' },
  });
  expect([answer.body.temporary, answer.headers['x-reason'], answer.body.warnings]).toEqual([
    true,
    undefined,
    undefined,
  ]);
});

test('keepIssues keeps the issues and nothing else', async () => {
  const { body } = await answerTo(errors.InvalidArguments('specific', { issues, details: 1 }), {
    paranoia: 2,
    keepIssues: true,
  });
  expect([body.issues, body.details, body.resultText]).toEqual([
    issues,
    undefined,
    `${errors.Usage.text} (field: is taken)`,
  ]);
});

test.each([
  [{ paranoia: 2 }, { paranoia: 1, keepIssues: true }, undefined],
  [{ paranoia: 2, keepIssues: true }, { paranoia: 1 }, undefined],
  [{ paranoia: 2, keepIssues: true }, { paranoia: 1, keepIssues: true }, issues],
  [{ paranoia: 2, keepIssues: true }, { paranoia: 0 }, issues],
  [{ paranoia: 0 }, { paranoia: 1, keepIssues: true }, issues],
])('of %j and then %j, the stricter decides about the issues', async (first, second, shown) => {
  const failing = throwing(errors.InvalidArguments({ issues }));
  const app = appWith(failing, dumbDownErrors(first), dumbDownErrors(second), writeErrors());
  expect((await send(app, '/')).body.issues).toEqual(shown);
});

test.each([false, true])(
  'with keepIssues: %s, the count of omitted issues goes the way of the issues',
  async (keepIssues) => {
    const params = coerceParams({ ids: { type: 'array', of: 'int' } });
    const count = (error, _req, res, _next) => res.json([error.issues.length, error.omittedIssues]);
    const app = appWith(sniffJson(), params, dumbDownErrors({ paranoia: 2, keepIssues }), count);
    const [listed, omitted] = (await send(app, '/', { json: { ids: Array(500).fill({}) } })).body;
    expect([listed > 0, omitted > 0]).toEqual([keepIssues, keepIssues]);
  },
);

test('the hooks get the original error and its full code, also behind two of them', async () => {
  const thrown = new RangeError('own class');
  const onError = jest.fn();
  const mapError = (error) => (error instanceof RangeError ? own.StageLocked() : undefined);
  const dumbs = [dumbDownErrors({ paranoia: 2 }), dumbDownErrors({ paranoia: 0 })];
  const { body } = await send(appWith(throwing(thrown), dumbs, writeErrors({ mapError, onError })), '/');
  expect(body.resultCode).toBe('FOSSIL-5100');
  expect(onError.mock.calls).toEqual([[thrown, expect.objectContaining({ code: 5123, status: 423 })]]);
});

test('a function picks the level for each request', async () => {
  const app = apiWith({}, { paranoia: (req) => (req.headers['x-staff'] ? 0 : 3) });
  expect((await send(app, '/json/x')).body.resultCode).toBe('FOSSIL-1000');
  expect((await send(app, '/json/x', { headers: { 'x-staff': '1' } })).body.resultCode).toBe('FOSSIL-1102');
});

test.each([
  [throwing(new Error('no session')), 'no session'],
  [() => 7, 'must be 0, 1, 2 or 3, got 7'],
])('a function that fails hides everything, and is logged', async (paranoia, cause) => {
  expect((await answerTo(errors.Denied(), { paranoia })).body.resultCode).toBe('FOSSIL-1000');
  expect(logged()).toContain(cause);
});

describe.each([errors.LoginNameMissing, errors.LoginPasswordMissing, errors.LoginNoMatch])(
  '%p',
  (factory) => {
    const error = factory('specific', { status: 404, issues });

    test('leaves as 2100 with one text and one status, with either middleware', async () => {
      const { text } = errors.LoginFailed;
      expect(await send(appWith(throwing(error), writeErrors({ httpStatus: 'real' })), '/')).toMatchObject({
        status: 401,
        body: { resultCode: 'FOSSIL-2100', resultText: text },
      });
      expect(
        await send(appWith(throwing(error), dumbDownErrors({ paranoia: 0 }), showError), '/'),
      ).toMatchObject({
        status: 401,
        body: { code: 2100, message: text },
      });
    });

    test('is shown with revealLoginDetail', async () => {
      expect((await answerTo(error, { revealLoginDetail: true })).body.resultCode).toBe(
        `FOSSIL-${factory.code}`,
      );
    });
  },
);
