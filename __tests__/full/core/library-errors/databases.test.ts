import { PrismaClientKnownRequestError } from '@prisma/client-runtime-utils';
import { sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/sqlite-proxy';
import { respond } from 'express-envelope';
import knexOf from 'knex';
import Database from 'libsql';
import mongoose from 'mongoose';
import { DatabaseError } from 'pg-protocol';
import * as sequelize from 'sequelize';
import { EntityNotFoundError } from 'typeorm/error/EntityNotFoundError';
import { QueryFailedError } from 'typeorm/error/QueryFailedError';
import { ask, hinted, logged, throwing } from '../../../support/http';

const db = new Database(':memory:');
db.exec(
  "create table users (email unique not null check (email <> 'none')); insert into users values ('secret@example.com')",
);
db.exec('pragma foreign_keys = on; create table posts (author references users (email))');
const orm = drizzle(async (text, params) => ({ rows: [db.prepare(text).run(params)] }));
const User = mongoose.model(
  'User',
  new mongoose.Schema({ age: { type: Number, max: 3 }, name: { type: String, required: true } }),
);

// These come from a server, so they are built as the drivers build them.
const pg = (code, message = 'secret') =>
  Object.assign(new DatabaseError(message, 0, 'error'), { severity: 'ERROR', code });
const mysql = (code) =>
  Object.assign(new Error("Duplicate entry 'secret' for key 'users.email'"), { code, sqlState: '23000' });
const prisma = (code, message = 'secret') =>
  new PrismaClientKnownRequestError(message, { code, clientVersion: '7' });
const mongo = new mongoose.mongo.MongoServerError({
  code: 11000,
  message: 'E11000 index: email_1 dup key: { email: "secret" }',
});
const item = new sequelize.ValidationErrorItem('secret', 'validation error', 'email', 'secret');

// knex's dialect for better-sqlite3 takes libsql's connection, which has the same methods.
const knex = knexOf({ client: 'better-sqlite3', useNullAsDefault: true });
const viaKnex = (table, row) => () => knex(table).insert(row).connection(db);
function viaSequelize(statement) {
  const { Query } = new sequelize.Sequelize({ dialect: 'sqlite', dialectModule: {} }).dialect;
  try {
    db.exec(statement);
  } catch ({ message }) {
    // The sqlite3 driver has one code for every constraint.
    throw new Query({}, {}, {}).formatError(
      Object.assign(new Error(`SQLITE_CONSTRAINT: ${message}`), { code: 'SQLITE_CONSTRAINT' }),
    );
  }
}

const run = (work, knownErrors = ['databases']) => ask(respond(work), { knownErrors });

test.each([
  ['SQLite, a duplicate', () => db.prepare('insert into users values (?)').run('secret@example.com'), 3005],
  ['Drizzle, a duplicate', () => orm.run(sql`insert into users values (${'secret@example.com'})`), 3005],
  ['knex, a duplicate', viaKnex('users', { email: 'secret@example.com' }), 3005],
  [
    'Sequelize on SQLite, a duplicate',
    () => viaSequelize("insert into users values ('secret@example.com')"),
    3005,
  ],
  ['pg, a duplicate', throwing(pg('23505')), 3005],
  ['pg, a malformed id', throwing(pg('22P02', 'invalid input syntax for type uuid: "secret"')), 3001],
  ['mysql2, a duplicate', throwing(mysql('ER_DUP_ENTRY')), 3005],
  ['MongoDB, a duplicate', throwing(mongo), 3005],
  ['MongoDB, a malformed id', () => new mongoose.mongo.ObjectId('secret'), 3001],
  ['Mongoose, a malformed id', () => User.findById('secret').cast(), 3001],
  ['Mongoose, a failed validation', () => new User({ age: 'secret' }).validate(), 3001],
  [
    'Mongoose, a missing record',
    throwing(new mongoose.Error.DocumentNotFoundError({ _id: 'secret' }, 'User')),
    3006,
  ],
  ['Prisma, a duplicate', throwing(prisma('P2002')), 3005],
  ['Prisma, a malformed id', throwing(prisma('P2023', 'Malformed ObjectID: secret')), 3001],
  ['Prisma, a missing record', throwing(prisma('P2025')), 3006],
  ['Sequelize, a duplicate', throwing(new sequelize.UniqueConstraintError({ errors: [item] })), 3005],
  ['Sequelize, a failed validation', throwing(new sequelize.ValidationError('secret', [item])), 3001],
  [
    'Sequelize, a malformed id',
    throwing(new sequelize.DatabaseError(pg('22P02', 'invalid input syntax for type uuid'))),
    3001,
  ],
  ['Sequelize, a missing record', throwing(new sequelize.EmptyResultError('secret')), 3006],
  ['TypeORM, a duplicate', throwing(new QueryFailedError('insert', ['secret'], mysql('ER_DUP_ENTRY'))), 3005],
  ['TypeORM, a missing record', throwing(new EntityNotFoundError('users', { id: 'secret' })), 3006],
])('%s, is known on request, and gives nothing away', async (_name, work, code) => {
  const { body, text } = await run(work);
  expect([body.code, body.status, logged()]).toEqual([code, { 3001: 400, 3005: 409, 3006: 404 }[code], '']);
  expect(hinted()).toHaveLength(code === 3005 ? 0 : 1);
  expect(text + hinted().join()).not.toMatch(/secret|insert|users/);
  expect((await run(work, [])).status).toBe(500);
});

test.each([
  ['SQLite', () => db.exec("insert into posts values ('secret')")],
  ['Drizzle', () => orm.run(sql`insert into posts values (${'secret'})`)],
  ['knex', viaKnex('posts', { author: 'secret' })],
  ['Sequelize on SQLite', () => viaSequelize("insert into posts values ('secret')")],
  ['Sequelize', throwing(new sequelize.ForeignKeyConstraintError({ message: 'secret' }))],
  ['mysql2, for a missing row', throwing(mysql('ER_NO_REFERENCED_ROW_2'))],
  [
    'TypeORM, for a row in use',
    throwing(new QueryFailedError('delete', [], mysql('ER_ROW_IS_REFERENCED_2'))),
  ],
  ['Prisma', throwing(prisma('P2003'))],
])('a violated foreign key under %s is a 409 that the log names', async (_name, work) => {
  const { body, text } = await run(work);
  expect([body.status, hinted()]).toEqual([409, [expect.stringContaining('answered 409 for')]]);
  expect(text + hinted().join()).not.toMatch(/secret|posts|exists already/);
  expect((await run(work, [])).status).toBe(500);
});

test.each([
  ['syntax error', () => db.prepare('selec 1')],
  ['NOT NULL constraint', () => db.exec('insert into users values (null)')],
  ['CHECK constraint', () => viaSequelize("insert into users values ('none')")],
  ['NOT NULL constraint', () => viaSequelize('insert into users values (null)')],
  ['no such table', viaKnex('nowhere', { email: ' - UNIQUE constraint failed' })],
  ['deadlock', throwing(pg('40P01', 'deadlock'))],
  ['pool timeout', throwing(prisma('P2024', 'pool timeout'))],
])('a %s is a logged 500', async (line, work) => {
  expect((await run(work)).status).toBe(500);
  expect(logged()).toContain(line);
});

test.each([
  [() => orm.run(sql`insert into nowhere values (${'secret'})`), 'insert into nowhere'],
  [throwing(mysql('ER_DUP_ENTRY')), 'users.email'],
  [throwing(mongo), 'email_1'],
  [
    viaKnex('nowhere', { a: "it's - secret\\", b: 'secret'.repeat(2000) }),
    'insert into `nowhere` (`a`, `b`) values ([redacted] - no such table',
  ],
])('the log has the query and not its values (%#)', async (work, line) => {
  await run(work, []);
  expect(logged()).toContain(line);
  expect(logged()).not.toContain('secret');
});
