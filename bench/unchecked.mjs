// The least that sending our answers can cost: the same router layers, headers and bodies, with no query read, no
// input checked and no Error made. It is a yardstick, and not an app that anyone should run.
import express from 'express';
import { hash, randomUUID } from 'node:crypto';
import { list, listen, save } from './pages.mjs';

const pass = (_req, _res, next) => next();

function readBody(req, _res, next) {
  if (req.method === 'GET') return next();
  let text = '';
  req.on('data', (chunk) => (text += chunk));
  req.on('end', () => {
    req.body = JSON.parse(text);
    next();
  });
}

export function unchecked(isEnveloped) {
  function send(res, command, members, bare) {
    const head = { fossil: '1', timestamp: Math.floor(Date.now() / 1000), command, procTimeMs: 0 };
    const text = JSON.stringify(isEnveloped ? Object.assign(head, members) : bare);
    const bytes = Buffer.byteLength(text);
    res.setHeader('Content-Type', 'application/json; charset=utf-8');
    res.setHeader('X-Content-Type-Options', 'nosniff');
    res.setHeader('Content-Length', bytes);
    if (isEnveloped) res.setHeader('Vary', 'Accept');
    else if (command === 'list')
      res.setHeader('ETag', `W/"${bytes.toString(16)}-${hash('sha1', text, 'base64').slice(0, 27)}"`);
    res.end(text);
  }
  const succeed = (res, command, payload) => send(res, command, { payload }, payload);

  function fail({ detail }, _req, res, _next) {
    const requestId = randomUUID();
    if (!isEnveloped) res.statusCode = 404;
    res.setHeader('Cache-Control', 'no-store');
    res.setHeader('X-Request-Id', requestId);
    const problem = { type: 'about:blank', title: 'Not Found', status: 404, detail, code: 3006, requestId };
    send(res, 'get', { resultCode: 'FOSSIL-3006', resultText: detail }, problem);
  }

  const router = express.Router();
  router.get('/list', pass, (_req, res) => succeed(res, 'list', list({ limit: 2, verbose: true })));
  router.post('/save', pass, ({ body }, res) =>
    succeed(res, 'save', save(isEnveloped ? body.payload : body)),
  );
  router.get('/get/:name', (req) => {
    throw { detail: `No page named ${req.params.name}` };
  });
  return listen(express().use('/json', readBody, router, pass, fail));
}
