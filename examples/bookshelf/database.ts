import Database from 'libsql';

export type Db = Database.Database;

/** Opens the database, and makes its tables on the first start. */
export function openDatabase(file = process.env.BOOKSHELF_DB ?? 'bookshelf.db'): Db {
  const db = new Database(file);
  db.exec(`
    create table if not exists users (
      id integer primary key, name text not null unique, salt text not null, hash text not null
    );
    create table if not exists sessions (
      tokenHash text primary key, userId integer not null, expiresAt integer not null
    );
    create table if not exists books (
      id integer primary key autoincrement, ownerId integer not null, isbn text not null unique,
      title text not null, author text not null, status text not null, cover blob
    );
  `);
  return db;
}
