import { errors } from 'express-envelope';
import { z } from 'zod';
import type { Db } from './database.js';

const Status = z.enum(['unread', 'reading', 'read']);
// SQLite ends a text at a NUL character, so it would not give back what was stored.
const Text = z
  .string()
  .min(1)
  .max(200)
  .regex(/^[^\0]*$/, 'must have no NUL character');

export const BookFields = z.strictObject({
  isbn: z.string().regex(/^\d{13}$/, 'must be 13 digits'),
  title: Text,
  author: Text,
  status: Status,
});
// An answer need not pass the rules for input, or one old row would fail every list.
export const Book = z
  .object({ id: z.int(), isbn: z.string(), title: z.string(), author: z.string(), status: Status })
  .meta({ id: 'Book' });
export const BookId = z.object({ id: z.int() });
export const BookQuery = z.object({
  author: z.string().optional(),
  status: z.array(Status).default([...Status.options]),
  limit: z.int().min(1).max(100).default(20),
  offset: z.int().min(0).default(0),
});

export type BookRow = z.infer<typeof Book> & { ownerId: number };

export const COLUMNS = 'id, ownerId, isbn, title, author, status';

export function findBook(db: Db, id: number): BookRow {
  const book = db.prepare(`select ${COLUMNS} from books where id = ?`).get(id) as BookRow | undefined;
  if (!book) throw errors.NotFound(`No book ${id}`);
  return book;
}

export function findOwnBook(db: Db, id: number, user: { id: number }): BookRow {
  const book = findBook(db, id);
  if (book.ownerId !== user.id) throw errors.Forbidden('Only the owner may change this book');
  return book;
}

export function listBooks(db: Db, query: z.infer<typeof BookQuery>): { total: number; books: BookRow[] } {
  const from = 'from books where author = coalesce(?, author) and status in (select value from json_each(?))';
  const filters = [query.author ?? null, JSON.stringify(query.status)];
  const { total } = db.prepare(`select count(*) as total ${from}`).get(filters) as { total: number };
  const page = db.prepare(`select ${COLUMNS} ${from} order by id limit ? offset ?`);
  return { total, books: page.all([...filters, query.limit, query.offset]) as BookRow[] };
}
