import express from 'express';
import {
  coerceParams,
  deadline,
  envelope,
  envelopeOf,
  errors,
  reply,
  respond,
  restApi,
  validateRequest,
} from 'express-envelope';
import { z } from 'zod';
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
const checked = validateRequest({
  query: z.object({ id: z.array(z.int()) }),
  body: z.record(z.string(), z.int()),
});
router.post(
  '/checked',
  checked,
  respond({ returns: z.array(z.int()) }, (_req, res) => res.locals.query.id),
);

router.post(
  '/dated',
  validateRequest({ body: z.array(z.looseObject({ sku: z.int(), due: z.date() })) }),
  respond((_req, res) => ({ payload: res.locals.body.length })),
);

const rest = restApi({ limit: '20mb', onError() {} });
const api = envelope({ limit: '20mb', jsonp: true, dispatch: true, onError() {} });
const server = express()
  .use('/json/rest', rest.before, router, rest.after)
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
