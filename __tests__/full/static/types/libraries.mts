import express from 'express';
import { respond, validateParams, validateRequest } from 'express-envelope';
import Joi from 'joi17';
import { z as z3 } from 'zod3';
import { z } from 'zod320';

const router = express.Router();
const Paging = z.object({ page: z.number().default(1) });
const Login = Joi.object<{ email: string }>({ email: Joi.string().required() });

router.post(
  '/',
  validateRequest({ query: Paging, body: Login, params: z3.object({ id: z3.number() }) }),
  (_req, res) => {
    exactly<{ page: number }>()(res.locals.query);
    exactly<{ email: string }>()(res.locals.body);
    exactly<{ id: number }>()(res.locals.params);
  },
);
router.post('/', validateParams(Login), (_req, res) => void exactly<{ email: string }>()(res.locals.params));

respond({ returns: Paging }, () => ({}));
respond({ returns: Login }, async () => ({ email: 'ada@example.org' }));
// @ts-expect-error a page is a number
respond({ returns: Paging }, () => ({ page: '1' }));
// @ts-expect-error the address is missing
respond({ returns: Login }, () => ({}));
// @ts-expect-error this is no schema
validateParams({ page: Number });

declare const model: { toJSON(): { at: string } };
const Stamped = z.object({ at: z.string() });
respond({ returns: Stamped }, () => ({ at: new Date() }));
respond({ returns: z.array(Stamped) }, () => [model]);
// @ts-expect-error a Date's JSON is no number
respond({ returns: z.object({ at: z.number() }) }, () => ({ at: new Date() }));
