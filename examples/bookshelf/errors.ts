import { defineErrors } from 'express-envelope';
import { z } from 'zod';

export const shelfErrors = defineErrors({
  DuplicateIsbn: {
    status: 409,
    text: 'A book with that ISBN is on the shelf already',
    details: z.object({ isbn: z.string(), bookId: z.int() }),
  },
});
