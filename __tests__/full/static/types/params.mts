import express from 'express';
import {
  coerceParams,
  envelope,
  reply,
  respond,
  sniffJson,
  validateParams,
  writeErrors,
  type ValidatorName,
} from 'express-envelope';
import * as v from 'valibot';
import { z } from 'zod';

const router = express.Router();

router.all(
  '/list',
  coerceParams({
    name: { type: 'string', required: true },
    limit: { type: 'int', default: 20 },
    tags: { type: 'array', default: [] },
    order: { type: 'string', oneOf: ['asc', 'desc'], default: 'asc' },
    ratio: { type: 'number', required: false },
    verbose: 'bool',
    filter: 'object',
  }),
  (_req, res) => {
    const { params } = res.locals;
    exactly<{
      name: string;
      limit: number;
      tags: unknown[];
      order: 'asc' | 'desc';
      ratio?: number;
      verbose?: boolean;
      filter?: Record<string, unknown>;
    }>()(params);
    // @ts-expect-error an optional parameter may be absent
    params.ratio.toFixed();
    // @ts-expect-error only declared names exist
    reply(res, params.other);
    // @ts-expect-error an int is no string
    params.limit.trim();
    reply(res, res.locals.theAppsOwn);
  },
);

router.get('/get/:id', sniffJson(), coerceParams({ n: 'int' }), (req, res) => {
  exactly<string>()(req.params.id);
  exactly<{ n?: number }>()(res.locals.params);
});

router.get(
  '/get/:id',
  coerceParams({ n: { type: 'int', required: true } }),
  respond(async (_req, res) => {
    exactly<{ n: number }>()(res.locals.params);
  }),
);

router.get(
  '/get/:id',
  respond<{ id: string }>((req) => exactly<string>()(req.params.id)),
);

// @ts-expect-error no such type
coerceParams({ n: 'integer' });
// @ts-expect-error the default has another type
coerceParams({ n: { type: 'int', default: '20' } });
// @ts-expect-error the choices have another type
coerceParams({ n: { type: 'string', oneOf: [1] } });
// @ts-expect-error no such level
envelope({ paranoia: 4 });
// @ts-expect-error no such option
envelope({ jsonP: true });

const api = envelope({ paranoia: (req) => (req.ip ? 0 : 3) });
express().use('/json', api.before, router, api.after).use(router, writeErrors());
express().get(
  '/one',
  api.before,
  respond(() => 1),
  api.after,
);
export const asExpressTypes: [express.RequestHandler, express.ErrorRequestHandler] = [
  sniffJson(),
  writeErrors(),
];

router.get(
  '/zod',
  validateParams(z.object({ n: z.int().default(1), s: z.string().optional() })),
  (_req, res) => {
    exactly<{ n: number; s?: string | undefined }>()(res.locals.params);
  },
);
router.get('/valibot', validateParams(v.object({ n: v.number() }), { coerce: { n: 'int' } }), (_req, res) => {
  exactly<number>()(res.locals.params.n);
  // @ts-expect-error not in the schema
  void res.locals.params.m;
});
// @ts-expect-error a spec is no schema
validateParams({ n: 'int' });
// @ts-expect-error no such validator
export const rule: ValidatorName = 'too_big';
