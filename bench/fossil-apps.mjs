// The three commands with a request envelope and a response envelope.
import express from 'express';
import { coerceParams, envelope, errors, reply } from 'express-envelope';
import createError from 'http-errors';
import jsend from 'jsend';
import { list, listen, save } from './pages.mjs';

export function ours() {
  const router = express.Router();
  router.get('/list', coerceParams({ limit: { type: 'int', default: 20 }, verbose: 'bool' }), (_req, res) => {
    reply(res, list(res.locals.params));
  });
  const page = coerceParams({
    name: { type: 'string', required: true },
    content: { type: 'string', default: '' },
  });
  router.post('/save', page, (_req, res) => reply(res, save(res.locals.params)));
  router.get('/get/:name', (req) => {
    throw errors.ResourceNotFound(`No page named ${req.params.name}`);
  });
  const api = envelope();
  return listen(express().use('/json', api.before, router, api.after));
}

function readListQuery({ limit, verbose }) {
  return { limit: limit ? Number.parseInt(limit, 10) : 20, verbose: verbose === 'true' };
}

function readPage({ payload: { name, content = '' } = {} }) {
  if (typeof name !== 'string' || typeof content !== 'string') throw createError(400, 'Bad page');
  return { name, content };
}

const head = (command, body) => ({
  fossil: '1',
  timestamp: Math.floor(Date.now() / 1000),
  command,
  requestId: body?.requestId,
});

/** Routes as people write them without this library: express.json, req.query and http-errors. */
function plainRoutes(app, succeed, fail, ...before) {
  const router = express.Router();
  router.get('/list', (req, res) => succeed(req, res, 'list', list(readListQuery(req.query))));
  router.post('/save', (req, res) => succeed(req, res, 'save', save(readPage(req.body))));
  router.get('/get/:name', (req) => {
    throw createError(404, `No page named ${req.params.name}`);
  });
  return listen(app.use('/json', ...before, express.json(), router, fail));
}

function handWrittenEnvelope(app, ...before) {
  return plainRoutes(
    app,
    (req, res, command, payload) => res.json({ ...head(command, req.body), payload }),
    (error, req, res, _next) =>
      res.json({ ...head('get', req.body), resultCode: 'FOSSIL-3006', resultText: error.message }),
    ...before,
  );
}

const PASSING = Symbol('passing');

/** The library's own helper does nothing from Node 24 on, and this app has to show the effect on every version. */
function shareShapes(req, res, next) {
  for (const object of [req, res]) {
    Reflect.set(object, PASSING, true);
    Reflect.deleteProperty(object, PASSING);
  }
  next();
}

export function withJsend() {
  return plainRoutes(
    express(),
    (_req, res, _command, payload) => res.jsend.success(payload),
    (error, _req, res, _next) => res.status(error.status).jsend.error(error.message),
    jsend.middleware,
  );
}

export const handWritten = () => handWrittenEnvelope(express());
export const withoutEtag = () => handWrittenEnvelope(express().set('etag', false));
export const withSharedShapes = () => handWrittenEnvelope(express(), shareShapes);

export async function fastify() {
  const { default: Fastify } = await import('fastify');
  const app = Fastify();
  app.get('/json/list', ({ query }) => ({ ...head('list'), payload: list(readListQuery(query)) }));
  app.post('/json/save', ({ body }) => ({ ...head('save', body), payload: save(readPage(body)) }));
  app.get('/json/get/:name', ({ params }) => {
    throw createError(404, `No page named ${params.name}`);
  });
  app.setErrorHandler((error) => ({ ...head('get'), resultCode: 'FOSSIL-3006', resultText: error.message }));
  await app.listen({ port: 0, host: '127.0.0.1' });
  return app.server.address().port;
}
