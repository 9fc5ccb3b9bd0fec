import express, { type Request, type Response } from 'express';
import {
  authenticate,
  coerceParams,
  requireUser,
  respond,
  validateRequest,
  type LocalsOf,
} from 'express-envelope';
import { z } from 'zod';

const router = express.Router();
const auth = authenticate({ verify: async (token) => token === 'a' && { name: 'Ada' } });
const validator = validateRequest({
  params: z.object({ id: z.int() }),
  query: z.object({ since: z.date().optional() }),
  body: z.object({ title: z.string() }),
  headers: z.object({ 'x-tenant': z.int() }),
});

router.patch('/:id', auth, requireUser(), validator, (req, res) => {
  exactly<string>()(req.params.id);
  exactly<{ id: number }>()(res.locals.params);
  exactly<{ since?: Date | undefined }>()(res.locals.query);
  exactly<{ title: string }>()(res.locals.body);
  exactly<{ 'x-tenant': number }>()(res.locals.headers);
  exactly<{ name: string }>()(auth.userOf(res));
});
router.patch(
  '/:id',
  validateRequest({ body: z.object({ title: z.string() }) }),
  respond((_req, res) => exactly<string>()(res.locals.body.title)),
);

// As it would stand in another file.
function update(_req: Request, res: Response<unknown, LocalsOf<typeof validator>>) {
  exactly<{ id: number }>()(res.locals.params);
  // @ts-expect-error not in the schema
  return res.locals.body.author;
}
router.patch('/:id', validator, update);
router.patch('/:id', validator, respond(update));

router.patch(
  '/:id',
  validator,
  // @ts-expect-error naming the path's parameters leaves the validated ones unknown, and not any
  respond<{ id: string }>((_req, res) => res.locals.params.id),
);
router.patch(
  '/:id',
  validator,
  respond<{ id: string }, LocalsOf<typeof validator>>((_req, res) => exactly<number>()(res.locals.params.id)),
);
export const apart = respond((_req, res) => res.locals.params.anything);

// @ts-expect-error no such part
validateRequest({ body: z.object({}), cookies: z.object({}) });

router.get(
  '/',
  coerceParams({ id: { type: 'array', of: 'int' }, due: { type: 'date', nullable: true, required: true } }),
  (_req, res) => {
    exactly<{ due: Date | null; id?: number[] }>()(res.locals.params);
  },
);
// @ts-expect-error only a list has items
coerceParams({ id: { type: 'int', of: 'int' } });
