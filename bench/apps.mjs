// The same three commands, written seven ways. Each app reads the same parameters and sends the same payloads.
import express from 'express';
import { coerceParams, envelope, errors, reply } from 'express-envelope';
import Fastify from 'fastify';
import createError from 'http-errors';
import jsend from 'jsend';
import { createServer } from 'node:http';
import { shareShape } from '../dist/express/object-shape.js';

const names = ['Home', 'Install', 'Roadmap', 'Support'];
const list = ({ limit, verbose }) => names.slice(0, limit).map((name) => (verbose ? { name } : name));
const save = ({ name, content }) => ({ name, size: content.length });

function listen(app) {
  const server = createServer(app);
  return new Promise((resolve) => server.listen(0, '127.0.0.1', () => resolve(server.address().port)));
}

function ours() {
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
function handWritten(app, succeed, fail, ...before) {
  const router = express.Router();
  router.get('/list', (req, res) => succeed(req, res, 'list', list(readListQuery(req.query))));
  router.post('/save', (req, res) => succeed(req, res, 'save', save(readPage(req.body))));
  router.get('/get/:name', (req) => {
    throw createError(404, `No page named ${req.params.name}`);
  });
  return listen(app.use('/json', ...before, express.json(), router, fail));
}

function handWrittenEnvelope(app, ...before) {
  return handWritten(
    app,
    (req, res, command, payload) => res.json({ ...head(command, req.body), payload }),
    (error, req, res, _next) =>
      res.json({ ...head('get', req.body), resultCode: 'FOSSIL-3006', resultText: error.message }),
    ...before,
  );
}

function shareShapes(req, res, next) {
  shareShape(req);
  shareShape(res);
  next();
}

function withJsend() {
  return handWritten(
    express(),
    (_req, res, _command, payload) => res.jsend.success(payload),
    (error, _req, res, _next) => res.status(error.status).jsend.error(error.message),
    jsend.middleware,
  );
}

/** Express's routing alone: nothing is parsed, thrown or serialised. */
function ceiling() {
  const end = (_req, res) => res.end();
  return listen(
    express().use('/json', express.Router().get('/list', end).post('/save', end).get('/get/:name', end)),
  );
}

async function fastify() {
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

/** Each starts a server and gives its port. The first is what the others are compared with. */
export const apps = {
  'hand-written': () => handWrittenEnvelope(express()),
  'express-envelope': ours,
  'hand-written, no ETag': () => handWrittenEnvelope(express().set('etag', false)),
  'hand-written, shared shapes': () => handWrittenEnvelope(express(), shareShapes),
  jsend: withJsend,
  ceiling,
  Fastify: fastify,
};
