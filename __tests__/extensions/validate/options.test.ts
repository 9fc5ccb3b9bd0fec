import express from 'express';
import {
  authenticate,
  coerceParams,
  envelopeOf,
  respond,
  restApi,
  validateParams,
  validateRequest,
  writeEnvelope,
} from 'express-envelope';
import Joi from 'joi';
import { z } from 'zod';
import { apiWith, form, send } from '../../support/http';

const replacing = (schemas) => validateRequest(schemas, { replace: true });
const showRequest = (req, res) => res.json({ params: req.params, query: req.query, body: req.body });
const showLocals = (_req, res) => res.json(res.locals);
const DAY = '2026-03-01T00:00:00.000Z';

function restWith(...routes) {
  const api = restApi();
  const app = express().use(express.urlencoded({ extended: true }), api.before);
  for (const handlers of routes) app.all('/:id', handlers);
  return app.use(api.after);
}

describe('replace', () => {
  const schemas = {
    params: z.object({ id: z.int() }),
    query: z.object({ page: z.int().default(1) }),
    body: z.object({ name: z.string().trim() }),
  };
  const request = { json: { name: ' Ada ', role: 'admin' } };

  test.each([
    ['on a route', [replacing(schemas), showRequest]],
    ['in a use list', [respond({ use: [replacing(schemas)] }, (req, res) => void showRequest(req, res))]],
  ])('gives a controller the checked values and nothing else, %s', async (_name, handlers) => {
    const { body } = await send(restWith(handlers), '/7?page=&debug=1', request);
    expect(body).toEqual({ params: { id: 7 }, query: { page: 1 }, body: { name: 'Ada' } });
  });

  test('replaces nothing when one part fails', async () => {
    const handlers = [replacing(schemas), (_error, req, res, _next) => showRequest(req, res)];
    const { body } = await send(restWith(handlers), '/7?page=x', request);
    expect(body).toEqual({ params: { id: '7' }, query: { page: 'x' }, body: request.json });
  });

  const Values = z.object({ n: z.number(), at: z.date(), on: z.boolean(), ids: z.array(z.int()) });
  const sent = 'n=1.5&at=2026-03-01&on=yes&ids=4';
  const checked = { n: 1.5, at: DAY, on: true, ids: [4] };

  describe.each([
    ['a query', 'query', `/7?${sent}`, undefined],
    ['a form', 'body', '/7', form(sent)],
    ['JSON', 'body', '/7', { json: checked }],
  ])('the replaced values of %s pass', (_name, part, path, options) => {
    const first = replacing({ [part]: Values });
    const spec = { n: 'number', at: 'date', on: 'bool', ids: { type: 'array', of: 'int' } };

    test.each([
      ['a later validator', [[first, validateRequest({ [part]: Values }), showLocals]], part],
      ['a later route', [[first], [replacing({ [part]: Values }), showRequest]], part],
      ['validateParams', [[first, validateParams(Values), showLocals]], 'params'],
      ['coerceParams', [[first, coerceParams(spec), showLocals]], 'params'],
    ])('%s', async (_reader, routes, name) => {
      expect((await send(restWith(...routes), path, options)).body).toMatchObject({ [name]: checked });
    });
  });

  test.each([
    [z.int(), '7', 7],
    [z.date(), '2026-03-01', DAY],
    [z.boolean(), 'yes', true],
  ])('a replaced path parameter passes a later validator (%#)', async (id, segment, value) => {
    const validator = replacing({ params: z.object({ id }) });
    const { body } = await send(restWith([validator, validator, showRequest]), `/${segment}`);
    expect(body.params).toEqual({ id: value });
  });

  test('a long integer passes a later validator with its digits', async () => {
    const validator = replacing({ body: z.object({ id: z.bigint() }) });
    const app = restWith([validator, validator, respond((req) => String(req.body.id))]);
    expect((await send(app, '/7', { body: '{"id":9007199254740993}' })).body).toBe('9007199254740993');
  });

  test.each([
    [
      'a payload',
      { json: { requestId: 'r', payload: { n: 2, x: 1 } } },
      { requestId: 'r', payload: { n: 2 } },
    ],
    ['no payload', { json: { requestId: 'r' } }, { requestId: 'r', payload: { n: 1 } }],
    ['no body', {}, { payload: { n: 1 } }],
  ])('req.body stays the envelope of a request with %s', async (_name, options, expected) => {
    const validator = replacing({ body: z.object({ n: z.int().default(1) }) });
    const show = respond((req) => [req.body, envelopeOf(req).payload]);
    const { body } = await send(apiWith({ '/x': [validator, validator, show] }), '/json/x', options);
    expect(body.payload).toEqual([expected, expected.payload]);
  });

  test("the query's requestId and authToken still count", async () => {
    const auth = authenticate({ verify: (token) => token });
    const show = respond((req, res) => [res.locals.user, req.query]);
    const app = express().use(writeEnvelope(), replacing({ query: schemas.query }), auth, show);
    const { body } = await send(app, '/?requestId=r&authToken=ada');
    expect(body).toMatchObject({ requestId: 'r', payload: ['ada', { page: 1 }] });
  });
});

describe('coerce: false', () => {
  const off = { coerce: false };

  test.each([
    ['/7?a=&b[c]=1&d=1&d=2', { json: { at: DAY } }],
    ['/7', form('a=&b[c]=1')],
  ])('a schema gets what a plain handler gets for %s', async (path, options) => {
    const validator = validateRequest({ params: z.any(), query: z.any(), body: z.any() }, off);
    const expected = await send(restWith([showRequest]), path, options);
    expect((await send(restWith([validator, showLocals]), path, options)).body).toEqual(expected.body);
  });

  test.each([
    ['query', z.object({ n: z.int() }), '?n=5', {}, /expected number/],
    ['query', Joi.object({ n: Joi.number() }), '?n=', {}, /must be a number/],
    ['body', z.object({ at: z.date() }), '', { json: { at: DAY } }, /expected date/],
    ['headers', z.object({ 'X-N': z.int() }), '', { headers: { 'x-n': '5' } }, /received string/],
  ])('the schema alone judges the %s (%#)', async (part, schema, query, options, message) => {
    const app = restWith([validateRequest({ [part]: schema }, off), showLocals]);
    expect((await send(app, `/7${query}`, options)).body.errors[0].detail).toMatch(message);
  });

  test('a body that no parser has read is rejected', async () => {
    const app = restWith([validateRequest({ body: z.any() }, off), showLocals]);
    expect((await send(app, '/7', { body: '<a/>', type: 'application/xml' })).status).toBe(415);
  });

  test("a strict schema gets the payload, and none of the envelope's fields", async () => {
    const schema = Joi.object({ n: Joi.number() });
    const use = [validateRequest({ query: schema, body: schema }, { ...off, replace: true })];
    const app = apiWith({ '/x': respond({ use }, (req) => [req.query, req.body.payload]) });
    const { body } = await send(app, '/json/x?n=1&indent=2', { json: { payload: { n: '2' } } });
    expect(body.payload).toEqual([{ n: 1 }, { n: 2 }]);
  });

  test('validateParams merges the unconverted parts, and rejects a conflict under REST', async () => {
    const app = restWith([validateParams(z.looseObject({ id: z.string() }), off), showLocals]);
    const merged = await send(app, '/7?id=8&a=&n=1', { json: { id: 9, b: 2, n: 1 } });
    expect(merged.body.params).toEqual({ id: '7', a: '', n: '1', b: 2 });
    const conflict = await send(app, '/7?n=1', { json: { n: 2 } });
    expect(conflict.body.errors[0].detail).toMatch(/one value in the query and another in the body/);
  });
});

test.each([
  [() => validateRequest({ body: z.any() }, { replace: 'yes' }), 'replace must be true or false'],
  [() => validateRequest({ body: z.any() }, { coerce: true }), 'coerce must be a plain object, or false'],
  [() => validateParams(z.any(), { replace: true }), 'unknown option "replace"'],
])('a wrong option throws at start-up (%#)', (create, message) => {
  expect(create).toThrow(message);
});
