import { runInNewContext } from 'node:vm';
import { coerceParams, dumbDown, envelopeOf, errors, reply, respond } from 'express-envelope';
import fc from 'fast-check';
import { conceal } from '../../lib/core/errors/dumb-down';
import { apiWith, send } from '../support/http';
import { anyText, jsonSource, property, withoutSpace } from '../support/property';

let outcome;
const routes = {
  '/any': [coerceParams({ n: 'int', b: 'bool', s: 'string' }), respond(() => outcome())],
  '/echo': (req, res) => reply(res, envelopeOf(req).payload),
};
const app = apiWith(routes, { dispatch: true, onError: () => undefined });
const jsonpApp = apiWith(routes, { jsonp: true });

const bytes = fc.oneof(
  fc.constant(undefined),
  fc.constant('{}'),
  fc.uint8Array(),
  jsonSource.value,
  fc
    .dictionary(
      fc.constantFrom('payload', 'requestId', 'command', 'indent', 'jsonp', 'authToken', 'x'),
      fc.jsonValue(),
    )
    .map((envelope) => JSON.stringify(envelope)),
);
const mediaType = fc.oneof(
  { weight: 4, arbitrary: fc.constantFrom('application/json', 'text/plain') },
  fc
    .tuple(
      fc.constantFrom('', 'text/plain; charset=', 'a/b+json;', 'application/json; charset='),
      fc.oneof(fc.constantFrom('utf-16', 'latin1', 'utf-7'), fc.string()),
    )
    .map((parts) => parts.join('')),
);
const escaped = fc.oneof(
  fc.stringMatching(/^[\w%+.[\]-]{0,8}$/),
  fc.uint8Array().map((units) => Buffer.from(units).toString('hex').replace(/../g, '%$&')),
);
const query = fc
  .array(
    fc.tuple(
      fc.oneof(
        fc.constantFrom('n', 'b', 's', 'requestId', 'indent', 'jsonp', 'command', '__proto__'),
        escaped,
      ),
      escaped,
    ),
    { maxLength: 3 },
  )
  .map((pairs) => pairs.map((pair) => pair.join('=')).join('&'));
const anyValue = fc.anything({
  withBigInt: true,
  withMap: true,
  withNullPrototype: true,
  withTypedArray: true,
  withBoxedValues: true,
});
const errorLike = fc.record(
  {
    status: fc.oneof(fc.integer({ min: 0, max: 700 }), anyValue),
    expose: fc.boolean(),
    message: anyValue,
    type: fc.constant('entity.parse.failed'),
    headers: fc.dictionary(fc.string(), anyValue),
    isBoom: fc.boolean(),
    output: anyValue,
  },
  { requiredKeys: [] },
);

function expectEnvelope({ status, body }) {
  expect([status, body]).toEqual([
    200,
    expect.objectContaining({ fossil: '1', timestamp: expect.any(Number), command: expect.any(String) }),
  ]);
  if (!body.resultCode) return;
  expect(body).toMatchObject({
    resultCode: expect.stringMatching(/^FOSSIL-\d{4}$/),
    resultText: expect.stringMatching(/./s),
  });
  expect(body).not.toHaveProperty('payload');
}

property(
  'any bytes, type and query end in one envelope, and never in a fault',
  200,
  fc.constantFrom('', '/any'),
  bytes,
  mediaType,
  query,
  fc.constantFrom('identity', 'identity', 'identity', 'gzip', 'br'),
  async (path, body, type, search, encoding) => {
    outcome = () => 'done';
    const response = await send(app, `/json${path}?${search}`, {
      body,
      type,
      headers: { 'Content-Encoding': encoding },
    });
    expectEnvelope(response);
    expect(response.body.resultCode).not.toBe('FOSSIL-1103');
  },
);

property(
  'any thrown value ends in one error envelope',
  150,
  fc.oneof(anyValue, errorLike),
  async (thrown) => {
    outcome = () => Promise.reject(thrown);
    const response = await send(app, '/json/any');
    expectEnvelope(response);
    expect(response.body).toHaveProperty('resultCode');
  },
);

property(
  'any requestId round-trips, digit for digit',
  150,
  jsonSource.value.filter((id) => Buffer.byteLength(id) < 4096),
  fc.constantFrom('echo', 'nope'),
  async (id, path) => {
    const { text, body } = await send(app, `/json/${path}`, { body: `{"requestId":${id}}` });
    expect(body.requestId).toEqual(JSON.parse(id));
    if (typeof body.requestId !== 'string')
      expect(text).toContain(`"requestId":${withoutSpace(id)},"procTimeMs"`);
  },
);

const payloads = fc
  .jsonValue({ stringUnit: anyText.filter((text) => text.length === 1) })
  .map((value) => JSON.parse(JSON.stringify(value)));

property(
  'any indent parses back to the same value',
  100,
  payloads,
  fc.oneof(fc.integer({ min: -2, max: 20 }), fc.double(), anyText),
  async (payload, indent) => {
    outcome = () => payload;
    expect((await send(app, '/json/any', { json: { indent } })).body.payload).toEqual(payload);
  },
);

property(
  'JSONP calls the callback once, and does nothing else',
  100,
  payloads,
  fc.oneof(fc.constantFrom('cb', 'on.list[0]'), anyText),
  async (requestId, jsonp) => {
    const { text, body, headers } = await send(jsonpApp, '/json/echo', {
      json: { jsonp, requestId, payload: requestId },
    });
    if (!headers['content-type'].startsWith('application/javascript')) {
      expect(body.resultCode).toBe('FOSSIL-1101');
      return;
    }
    const calls = [];
    const callback = (...values) => calls.push(JSON.stringify(values));
    const globals = jsonp === 'on.list[0]' ? { on: { list: [callback] } } : { [jsonp]: callback };
    runInNewContext(text, globals);
    expect(calls.map((call) => JSON.parse(call))).toEqual([
      [expect.objectContaining({ requestId, payload: requestId })],
    ]);
    expect(Object.keys(globals)).toHaveLength(1);
    expect(text).not.toMatch(/[<\u2028\u2029]/);
  },
);

property(
  'dumb-down is idempotent',
  300,
  fc.integer({ min: 1000, max: 9999 }),
  fc.constantFrom(...Object.values(errors)),
  fc.integer({ min: 0, max: 3 }),
  (code, factory, level) => {
    expect(dumbDown(dumbDown(code, level), level)).toBe(dumbDown(code, level));
    const once = conceal(factory('specific'), { level, keepIssues: false });
    expect({ ...conceal(once, { level, keepIssues: false }) }).toEqual({ ...once });
  },
);
