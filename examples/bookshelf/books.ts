import { z } from 'zod';
import type { Db } from './database.js';
import { shelfErrors } from './errors.js';

const Status = z.enum(['unread', 'reading', 'read']);
// SQLite ends a string at a NUL character, so it would not give back what was stored.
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
export const NewBook = BookFields.partial({ status: true });
// A response need not pass the rules for input, or one old row would fail every list.
export const Book = z
  .object({ id: z.int(), isbn: z.string(), title: z.string(), author: z.string(), status: Status })
  .meta({ id: 'Book' });
export const BookQuery = z.object({
  author: z.string().optional(),
  status: z.array(Status).default([...Status.options]),
  limit: z.int().min(1).max(100).default(20),
  offset: z.int().min(0).default(0),
});

const BookRow = z.object({ ...Book.shape, ownerId: z.int() });
export type BookRow = z.infer<typeof BookRow>;

const COLUMNS = 'id, ownerId, isbn, title, author, status';

export function findBook(db: Db, id: number): BookRow | undefined {
  return BookRow.optional().parse(db.prepare(`select ${COLUMNS} from books where id = ?`).get(id));
}

export function listBooks(db: Db, query: z.infer<typeof BookQuery>): { total: number; books: BookRow[] } {
  const from = 'from books where author = coalesce(?, author) and status in (select value from json_each(?))';
  const filters = [query.author ?? null, JSON.stringify(query.status)];
  const count = db.prepare(`select count(*) as total ${from}`).get(filters);
  const page = db.prepare(`select ${COLUMNS} ${from} order by id limit ? offset ?`);
  return {
    total: z.object({ total: z.int() }).parse(count).total,
    books: BookRow.array().parse(page.all([...filters, query.limit, query.offset])),
  };
}

/** The next hundred books after this id. */
export function booksAfter(db: Db, id: number): BookRow[] {
  return BookRow.array().parse(
    db.prepare(`select ${COLUMNS} from books where id > ? order by id limit 100`).all(id),
  );
}

function checkIsbnIsFree(db: Db, isbn: string, ownId?: number): void {
  const other = BookRow.optional().parse(db.prepare(`select ${COLUMNS} from books where isbn = ?`).get(isbn));
  if (other && other.id !== ownId) throw shelfErrors.DuplicateIsbn({ details: { isbn, bookId: other.id } });
}

export function addBook(db: Db, ownerId: number, book: z.infer<typeof NewBook>): BookRow {
  const { isbn, title, author, status = 'unread' } = book;
  checkIsbnIsFree(db, isbn);
  const insert = db.prepare(
    `insert into books (ownerId, isbn, title, author, status) values (?, ?, ?, ?, ?) returning ${COLUMNS}`,
  );
  return BookRow.parse(insert.get(ownerId, isbn, title, author, status));
}

export function saveBook(db: Db, { id, isbn, title, author, status }: BookRow): void {
  checkIsbnIsFree(db, isbn, id);
  const update = db.prepare('update books set isbn = ?, title = ?, author = ?, status = ? where id = ?');
  update.run(isbn, title, author, status, id);
}
