import { errors, reply, validateParams } from 'express-envelope';
import { z } from 'zod';
import { formats } from '../../support/formats';
import { apiWith, send, throwing } from '../../support/http';

const routes = {
  '/success': (_req, res) => reply(res, { a: 1 }),
  '/catalogue': throwing(
    errors.DatabaseLocked('Table ledger is locked', {
      details: { holder: 'cron' },
      headers: { 'Retry-After': 3 },
    }),
  ),
  '/validation': validateParams(z.object({ nickname: z.string().min(6) })),
  '/malformed': (_req, res) => reply(res),
  '/unexpected': throwing(new Error('ENOENT /etc/shadow')),
};

const cases = [
  {
    path: 'catalogue',
    status: 503,
    codes: [4004, 4000, 4000, 4000],
    service: ['DatabaseLocked', 'Database', 'Database', 'Database'],
    nethServer: 'Error',
    specific: /4004|locked|ledger|cron/i,
  },
  {
    path: 'validation',
    body: '{"payload":{"nickname":"abc"}}',
    status: 400,
    codes: [3001, 3000, 3000, 3000],
    service: ['ValidationFailed', 'Usage', 'Usage', 'Usage'],
    nethServer: 'NotValid',
    specific: /3001|nickname|too_short|abc|InvalidArg|ValidationFailed|NotValid/,
  },
  {
    path: 'malformed',
    body: '{"a":',
    status: 400,
    codes: [1101, 1100, 1100, 1000],
    service: ['InvalidRequest', 'Generic', 'Generic', 'Generic'],
    nethServer: 'InvalidInput',
    specific: /1101|position|InvalidRequest|InvalidInput/,
  },
  {
    path: 'unexpected',
    status: 500,
    codes: [1103, 1100, 1100, 1000],
    service: Array(4).fill('ServerFailure'),
    nethServer: 'Error',
    specific: /1103|An unexpected|Unknown/,
  },
];

describe.each(Object.keys(formats).flatMap((name) => [0, 1, 2, 3].map((level) => [name, level])))(
  '%s at paranoia %d',
  (name, paranoia) => {
    const app = apiWith(routes, { format: formats[name], paranoia });

    test('sends a success', async () => {
      const { status, body } = await send(app, '/json/success');
      expect([status, name === 'fossil' ? body.payload : body]).toEqual([200, { a: 1 }]);
    });

    test.each(cases)('shows what the level allows of $path', async (expected) => {
      const { status, body, headers } = await send(app, `/json/${expected.path}`, {
        body: expected.body,
        headers: { 'X-Request-Id': 'r' },
      });
      const code = expected.codes[paranoia];
      expect(body).toMatchObject(
        {
          fossil: { resultCode: `FOSSIL-${code}` },
          service: { code: expected.service[paranoia], request_id: 'r' },
          nethServer: { type: paranoia ? 'Error' : expected.nethServer },
          problem: { code, status },
        }[name],
      );
      const realStatus = name === 'service' && expected.path === 'validation' ? 422 : expected.status;
      expect(status).toBe(name === 'fossil' ? 200 : realStatus);
      expect([Boolean(body.temporary), headers['retry-after']]).toEqual(
        expected.path === 'catalogue' ? [true, '3'] : [false, undefined],
      );

      const seen = JSON.stringify([{ ...body, timestamp: 0, procTimeMs: 0 }, headers]);
      expect(seen).not.toMatch(/ENOENT|shadow/);
      // SetOps has one name for every unexpected error, and no text.
      expect(expected.specific.test(seen)).toBe(
        paranoia === 0 && !(name === 'service' && expected.path === 'unexpected'),
      );
    });
  },
);

describe('odd issues', () => {
  const answer = async (name, paths) => {
    const issues = paths.map((path) => ({ path, rule: 'invalid', message: 'is bad' }));
    return send(
      apiWith({ '/x': throwing(errors.InvalidArguments({ issues })) }, { format: formats[name] }),
      '/json/x',
    );
  };
  const odd = [[], ['a'], ['a', 'b'], ['a'], ['__proto__', 'x'], [0, 1, 'toJSON'], ['x/y~ é\ud800']];

  test('nest for SetOps', async () => {
    expect((await answer('service', odd)).text).toContain(
      '"validation_errors":{"_base":["invalid"],"a":{"_base":["invalid"],"b":["invalid"]},"__proto__":{"x":["invalid"]},' +
        '"[0][1]":{"toJSON":["invalid"]},"x/y~ é\\ud800":["invalid"]}',
    );
    expect({}.x).toBeUndefined();
  });

  test('are parameters for NethServer', async () => {
    const { attributes } = (await answer('nethServer', odd)).body;
    expect(attributes.map(({ parameter }) => parameter)).toEqual([
      '',
      'a',
      'a.b',
      '__proto__.x',
      '[0][1].toJSON',
      'x/y~ é\ud800',
    ]);
  });

  test('are JSON Pointers in a problem', async () => {
    const pointers = (await answer('problem', odd)).body.errors.map(({ pointer }) => pointer);
    expect(pointers).toEqual([
      '#',
      '#/a',
      '#/a/b',
      '#/__proto__/x',
      '#/0/1/toJSON',
      '#/x~1y~0%20%C3%A9%EF%BF%BD',
    ]);
  });

  test.each([
    ['fossil', (body) => body.issues],
    ['service', (body) => Object.keys(body.validation_errors)],
    ['nethServer', (body) => body.attributes],
    ['problem', (body) => body.errors],
  ])('10,000 are cut to 100 in %s', async (name, listOf) => {
    const app = apiWith(
      { '/x': validateParams(z.object({ a: z.array(z.string()) })) },
      { format: formats[name] },
    );
    const { body } = await send(app, '/json/x', { json: { payload: { a: Array(10_000).fill(1) } } });
    expect(listOf(body)).toHaveLength(100);
  });
});

test.each(Object.keys(formats))(
  '%s echoes a rejected value only as NotValid, and never a secret',
  async (name) => {
    const schema = z.object({ host: z.int(), apiKey: z.int() });
    const app = apiWith({ '/x': validateParams(schema) }, { format: formats[name] });
    const { text } = await send(app, `/json/x?host=${'q'.repeat(500)}&apiKey=hunter2`);
    expect(text.match(/q{9,}…?/g)).toEqual(name === 'nethServer' ? [`${'q'.repeat(63)}…`] : null);
    expect(text).not.toContain('hunter2');
  },
);
