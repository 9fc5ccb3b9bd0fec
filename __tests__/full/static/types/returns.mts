import express from 'express';
import { errors, respond, restApi, validateRequest } from 'express-envelope';
import { z } from 'zod';

const Book = z.object({
  kind: z.literal('book'),
  state: z.enum(['new', 'read']),
  tags: z.array(z.enum(['a', 'b'])),
  added: z.date().optional(),
});
const router = express.Router();

router.get(
  '/',
  respond({ returns: Book }, () => ({ kind: 'book', state: 'new', tags: ['a'] })),
);
router.get(
  '/',
  respond({ returns: z.array(Book) }, async () => [
    { kind: 'book', state: 'read', tags: [], added: new Date(), hash: 'x' },
  ]),
);
router.get(
  '/:id',
  validateRequest({ params: z.object({ id: z.int() }) }),
  respond({ returns: Book, errors: [errors.ResourceNotFound], status: 201 }, async (_req, res) => {
    exactly<{ id: number }>()(res.locals.params);
    if (res.locals.params.id > 1) return errors.ResourceNotFound();
    return { kind: 'book', state: 'new', tags: ['b'] };
  }),
);
router.delete(
  '/',
  respond({ status: 204 }, () => {}),
);
router.delete(
  '/',
  respond({ summary: 'Anything' }, async () => 1),
);

// @ts-expect-error a member is missing
respond({ returns: Book }, () => ({ kind: 'book', state: 'new' }));
// @ts-expect-error not one of the enum
respond({ returns: Book }, async () => ({ kind: 'book', state: 'lost', tags: [] }));
// @ts-expect-error the book may be absent
respond({ returns: Book }, () => [] as z.infer<typeof Book>[] | undefined);
// @ts-expect-error nothing is returned
respond({ returns: Book }, async () => {});

// @ts-expect-error a REST API has no JSONP
restApi({ jsonp: true });
