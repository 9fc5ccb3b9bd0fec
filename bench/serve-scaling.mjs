import express from 'express';
import { coerceParams, deadline, envelope, envelopeOf, errors, reply } from 'express-envelope';
import { rowsOf } from './rows.mjs';

const rows = rowsOf(Number(process.argv[2]));
const router = express.Router();
router.all('/count', (req, res) => reply(res, envelopeOf(req).payload.length));
router.all('/rows', (_req, res) => reply(res, rows));
router.all('/params', deadline(60_000), coerceParams({ n: 'int' }), (_req, res) =>
  reply(res, res.locals.params),
);
router.all('/missing/:name', (req, _res, next) => next(errors.ResourceNotFound(req.params.name)));
router.all('/fault', (_req, _res, next) => next(new Error('fault')));

const api = envelope({ limit: '20mb', jsonp: true, dispatch: true, onError() {} });
const server = express()
  .use('/json', api.before, router, api.after)
  .listen(0, '127.0.0.1', () => process.send(server.address().port));

// Read as each answer ends, before its garbage is collected. The system's own peak starts at the parent's.
let resident = 0;
server.on('request', (_req, res) => res.on('finish', () => (resident = process.memoryUsage.rss())));

process.on('message', () => {
  globalThis.gc();
  process.send({ heap: process.memoryUsage().heapUsed, resident });
});
process.on('disconnect', () => process.exit());
