import express from 'express';
import { envelope, respond, respondWithEvents, restApi } from 'express-envelope';
import { openApi } from 'express-envelope/openapi';
import { Validator } from '@seriousme/openapi-schema-validator';
import Ajv from 'ajv/dist/2020';
import { z } from 'zod';
import { send } from '../support/http';

const appOf = (handler, api = restApi()) => express().use(api.before).get('/x', handler).use(api.after);
const documentOf = (app) => openApi(app, { info: { title: 't', version: '1' } });
const responsesOf = (app) => documentOf(app).paths['/x'].get.responses;

test.each([
  ['restApi', restApi, { tick: z.object({ at: z.date() }) }],
  ['envelope', envelope, undefined],
])('under %s, the schema of events is true of each that is sent', async (_name, preset, events) => {
  const app = appOf(
    respondWithEvents({ events }, async function* (req) {
      yield { event: 'tick', data: { at: new Date(0) }, id: 1 };
      if (req.query.fail) throw new Error('down');
    }),
    preset(),
  );
  const document = documentOf(app);
  const { responses } = document.paths['/x'].get;
  const schema = { ...responses[200].content['text/event-stream'].schema, components: document.components };
  const fits = new Ajv({ strict: false, validateFormats: false }).compile(schema);
  const text = (await send(app, '/x')).text + (await send(app, '/x?fail=1')).text;
  const sent = [...text.matchAll(/event: (.*)\n(?:id: (.*)\n)?data: (.*)/g)];
  expect(sent.map(([, event, id, data]) => fits({ event, id, data: JSON.parse(data) }) && event)).toEqual([
    'tick',
    'end',
    'tick',
    'error',
  ]);
  expect([fits({ event: 'error', data: 1 }), fits({ event: 'tick', data: 1 }), responses[204]]).toEqual([
    false,
    !events,
    undefined,
  ]);
  expect(await new Validator().validate(document)).toEqual({ valid: true });
});

test.each([
  [{ returns: z.file() }, ['application/octet-stream']],
  [{ returns: z.file().mime('text/csv') }, ['text/csv']],
  [{ returns: z.file().mime(['text/csv', 'image/png']) }, ['text/csv', 'image/png']],
  [{ openapi: { responses: { 200: { content: { 'text/csv': {} } } } } }, ['text/csv']],
])('a download has its own types, and no 204 (%#)', async (description, types) => {
  const app = appOf(respond(description, () => new File(['a,b'], 'rows.csv', { type: 'text/csv' })));
  const responses = responsesOf(app);
  expect([Object.keys(responses), Object.keys(responses[200].content), responses[200].description]).toEqual([
    ['200', 'default'],
    types,
    'Success',
  ]);
  expect((await send(app, '/x')).text).toBe('a,b');
});
