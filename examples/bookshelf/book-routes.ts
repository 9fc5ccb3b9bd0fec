import express, { type Router } from 'express';
import { requireUser, respond, validateRequest } from 'express-envelope';
import { z } from 'zod';
import type { Auth } from './accounts.js';
import { addBook, Book, BookFields, BookQuery, listBooks, NewBook, saveBook } from './books.js';
import type { Db } from './database.js';
import { shelfErrors } from './errors.js';
import { bookInPath, ownBookInPath } from './providers.js';

export function bookRoutes(db: Db, auth: Auth): Router {
  const ownBook = ownBookInPath(db, auth);

  const list = respond(
    {
      summary: 'List books',
      use: [validateRequest({ query: BookQuery })],
      returns: z.object({ total: z.int(), books: z.array(Book) }),
    },
    (_req, res) => listBooks(db, res.locals.query),
  );

  const add = respond(
    {
      summary: 'Add a book',
      use: [auth, requireUser(), validateRequest({ body: NewBook })],
      status: 201,
      returns: Book,
      errors: [shelfErrors.DuplicateIsbn],
    },
    (req, res) => {
      const book = addBook(db, res.locals.user.id, res.locals.body);
      res.location(`${req.baseUrl}/books/${book.id}`);
      return book;
    },
  );

  const show = respond(
    { summary: 'Get a book', use: [bookInPath(db)], returns: Book },
    (_req, res) => res.locals.book,
  );

  const change = respond(
    {
      summary: 'Change a book',
      use: [ownBook, validateRequest({ body: BookFields.partial() })],
      returns: Book,
      errors: [shelfErrors.DuplicateIsbn],
    },
    (_req, res) => {
      const book = { ...res.locals.book, ...res.locals.body };
      saveBook(db, book);
      return book;
    },
  );

  const remove = respond({ summary: 'Remove a book', use: [ownBook], status: 204 }, (_req, res) => {
    db.prepare('delete from books where id = ?').run(res.locals.book.id);
  });

  const router = express.Router();
  router.route('/books').get(list).post(add);
  router.route('/books/:id').get(show).patch(change).delete(remove);
  return router;
}
