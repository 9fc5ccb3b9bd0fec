import { errors, provide, requireUser, validateRequest, type Provider } from 'express-envelope';
import { z } from 'zod';
import type { Auth } from './accounts.js';
import { findBook, type BookRow } from './books.js';
import type { Db } from './database.js';

/** Gives the book that the path names. */
export function bookInPath(db: Db): Provider<{ book: BookRow }> {
  const checkId = validateRequest({ params: z.object({ id: z.int() }) });
  return provide({ use: [checkId], errors: [errors.NotFound] }, (_req, res) => {
    const book = findBook(db, res.locals.params.id);
    if (!book) throw errors.NotFound(`No book ${res.locals.params.id}`);
    return { book };
  });
}

/** Gives the same book, and only to its owner. */
export function ownBookInPath(db: Db, auth: Auth): Provider<{ book: BookRow }> {
  return provide({ use: [auth, requireUser(), bookInPath(db)], errors: [errors.Forbidden] }, (_req, res) => {
    const { book, user } = res.locals;
    if (book.ownerId !== user.id) throw errors.Forbidden('Only the owner may change this book');
  });
}
