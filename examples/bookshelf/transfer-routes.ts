import { Readable } from 'node:stream';
import express, { type Router } from 'express';
import { requireUser, respond, respondWithEvents, validateRequest } from 'express-envelope';
import { z } from 'zod';
import type { Auth } from './accounts.js';
import { addBook, booksAfter, NewBook } from './books.js';
import type { Db } from './database.js';

/** A spreadsheet would run a cell that starts like a formula, so such a cell gets an apostrophe. */
function csvCell(text: string): string {
  const harmless = /^[=+\-@\t\r]/.test(text) ? `'${text}` : text;
  return `"${harmless.replaceAll('"', '""')}"`;
}

/** Reads the next page only when the client has taken the last, so a large shelf needs no more memory than a small one. */
function* csvLines(db: Db): Generator<string> {
  yield 'isbn,title,author,status\r\n';
  let lastId = 0;
  for (let page = booksAfter(db, lastId); page.length > 0; page = booksAfter(db, lastId)) {
    for (const { id, isbn, title, author, status } of page) {
      yield `${[isbn, title, author, status].map(csvCell).join()}\r\n`;
      lastId = id;
    }
  }
}

export function transferRoutes(db: Db, auth: Auth): Router {
  const exportBooks = respond(
    { summary: 'Export all books', openapi: { responses: { 200: { content: { 'text/csv': {} } } } } },
    (_req, res) => {
      res.attachment('books.csv');
      return Readable.from(csvLines(db));
    },
  );

  const importBooks = respondWithEvents(
    {
      summary: 'Import books, until one fails',
      use: [auth, requireUser(), validateRequest({ body: z.object({ books: z.array(NewBook).max(1000) }) })],
      events: { added: z.object({ id: z.int(), done: z.int(), total: z.int() }) },
    },
    function* (_req, res) {
      const { books } = res.locals.body;
      // This opens the stream, so that a failure of the first book arrives as that of any other does.
      yield;
      for (const [index, book] of books.entries()) {
        const { id } = addBook(db, res.locals.user.id, book);
        yield { event: 'added', data: { id, done: index + 1, total: books.length } };
      }
    },
  );

  return express.Router().get('/export', exportBooks).post('/import', importBooks);
}
