import { createClient } from 'express-envelope/client';
import type { z } from 'zod';
import type { Book, NewBook } from './books.js';
import type { shelfErrors } from './errors.js';

/** Puts a book on the shelf unless it is there already, and gives its id. */
export async function shelve(url: string, authToken: string, book: z.infer<typeof NewBook>): Promise<number> {
  const client = createClient<typeof shelfErrors>({ url, authToken, requestEnvelope: false });
  try {
    const added = await client.call<z.infer<typeof Book>>('books', book);
    return added.id;
  } catch (error) {
    if (client.isError(error, 'DuplicateIsbn')) return error.details.bookId;
    throw error;
  }
}
