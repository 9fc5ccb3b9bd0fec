import express, { type Router } from 'express';
import { errors, requireUser, respond, validateRequest } from 'express-envelope';
import { z } from 'zod';
import type { Auth } from './accounts.js';
import {
  Book,
  BookFields,
  BookId,
  BookQuery,
  COLUMNS,
  findBook,
  findOwnBook,
  listBooks,
  type BookRow,
} from './books.js';
import type { Db } from './database.js';

const { Forbidden, NotFound, ResourceAlreadyExists } = errors;

export function bookRoutes(db: Db, auth: Auth): Router {
  const router = express.Router();

  router.get(
    '/books',
    validateRequest({ query: BookQuery }),
    respond(
      { summary: 'List books', returns: z.object({ total: z.int(), books: z.array(Book) }) },
      (_req, res) => listBooks(db, res.locals.query),
    ),
  );

  router.post(
    '/books',
    requireUser(),
    validateRequest({ body: BookFields.partial({ status: true }) }),
    respond(
      { summary: 'Add a book', status: 201, returns: Book, errors: [ResourceAlreadyExists] },
      (req, res) => {
        const { isbn, title, author, status = 'unread' } = res.locals.body;
        const book = db
          .prepare(
            `insert into books (ownerId, isbn, title, author, status) values (?, ?, ?, ?, ?) returning ${COLUMNS}`,
          )
          .get(auth.userOf(res).id, isbn, title, author, status) as BookRow;
        res.location(`${req.baseUrl}/books/${book.id}`);
        return book;
      },
    ),
  );

  router.get(
    '/books/:id',
    validateRequest({ params: BookId }),
    respond({ summary: 'Get a book', returns: Book, errors: [NotFound] }, (_req, res) =>
      findBook(db, res.locals.params.id),
    ),
  );

  router.patch(
    '/books/:id',
    requireUser(),
    validateRequest({ params: BookId, body: BookFields.partial() }),
    respond(
      { summary: 'Change a book', returns: Book, errors: [Forbidden, NotFound, ResourceAlreadyExists] },
      (_req, res) => {
        const book = { ...findOwnBook(db, res.locals.params.id, auth.userOf(res)), ...res.locals.body };
        const update = db.prepare(
          'update books set isbn = ?, title = ?, author = ?, status = ? where id = ?',
        );
        update.run(book.isbn, book.title, book.author, book.status, book.id);
        return book;
      },
    ),
  );

  router.delete(
    '/books/:id',
    requireUser(),
    validateRequest({ params: BookId }),
    respond({ summary: 'Remove a book', status: 204, errors: [Forbidden, NotFound] }, (_req, res) => {
      const { id } = findOwnBook(db, res.locals.params.id, auth.userOf(res));
      db.prepare('delete from books where id = ?').run(id);
    }),
  );

  return router;
}
