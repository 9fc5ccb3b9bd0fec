import { PrismaClientKnownRequestError } from '@prisma/client-runtime-utils';
import { DrizzleQueryError } from 'drizzle-orm/errors';
import * as sequelize from 'sequelize';
import { EntityNotFoundError } from 'typeorm/error/EntityNotFoundError';
import { QueryFailedError } from 'typeorm/error/QueryFailedError';
import { ask, logged, throwing } from '../../../support/http';

// These errors come from a server, so they are built as the drivers build them.
const errorWith = (message, properties) => Object.assign(new Error(message), properties);
const pg = (code, message) => errorWith(message, { severity: 'ERROR', code });
const mysql = (code, errno, message) => errorWith(message, { code, errno, sqlMessage: message });
const sqlite = (code, message) => errorWith(message, { name: 'SqliteError', code });

function prisma(code, cause, meta) {
  const message = `\nInvalid \`prisma.user.create()\` invocation:\n\n{ password: "hunter2" }\n\n${cause}`;
  return new PrismaClientKnownRequestError(message, { code, meta, clientVersion: '7' });
}

function adapterError({ code, errno, message }) {
  const kind = errno ? 'mysql' : 'other';
  const cause = { kind, originalCode: String(errno ?? code), originalMessage: message, message };
  return errorWith(message, { name: 'DriverAdapterError', cause });
}

function viaMikroOrm(error) {
  const detail = error.severity ? '\n - detail: Failing row contains (hunter2).' : '';
  const message = `insert into "user" ("password") values ('hunter2') - ${error.message}${detail}`;
  return errorWith(message, { ...error, name: 'DriverException' });
}

const WRAPPERS = [
  ['the driver', (error) => error],
  ['Drizzle', (error) => new DrizzleQueryError('insert', ['hunter2'], error)],
  ['MikroORM', viaMikroOrm],
  ['Prisma', (error) => prisma('P2010', error.message, { driverAdapterError: adapterError(error) })],
  ['Prisma, at a commit', adapterError],
  ['Sequelize', (error) => new sequelize.DatabaseError(error)],
  ['TypeORM', (error) => new QueryFailedError('insert', ['hunter2'], error)],
];

const SERVER_ERROR = [500, 'An unexpected error occurred'];
const DUPLICATE = [409, 'The resource exists already'];
const REFERENCE = [409, expect.stringContaining('refers to')];
const NUL = [400, expect.stringContaining('NUL')];

const CASES = [
  [pg('23505', 'duplicate key value violates unique constraint "email"'), DUPLICATE],
  [pg('23503', 'insert on table "user" violates foreign key constraint "team"'), REFERENCE],
  [pg('22P02', 'invalid input syntax for type uuid: "hunter2 - 1"'), [400, 'An id is malformed']],
  [pg('22003', 'value "3000000000" is out of range for type integer'), [400, 'A number is out of range']],
  [pg('22003', 'integer out of range'), SERVER_ERROR],
  [pg('22021', 'invalid byte sequence for encoding "UTF8": 0x00'), NUL],
  [pg('22P05', 'unsupported Unicode escape sequence'), NUL],
  [
    pg('22P05', 'character with byte sequence 0xe2 0x82 0xac in encoding "UTF8" has no equivalent'),
    SERVER_ERROR,
  ],
  [pg('23502', 'null value in column "email" violates not-null constraint'), SERVER_ERROR],
  [pg('42601', `syntax error at or near "'hunter2'"`), SERVER_ERROR],
  [mysql('ER_DUP_ENTRY', 1062, "Duplicate entry 'hunter2' for key 'user.email'"), DUPLICATE],
  [mysql('ER_NO_REFERENCED_ROW_2', 1452, 'Cannot add or update a child row'), REFERENCE],
  [
    mysql('ER_PARSE_ERROR', 1064, "You have an error in your SQL syntax near 'hunter2 - 1' at line 1"),
    SERVER_ERROR,
  ],
  [mysql('ER_WRONG_VALUE', 1525, "Incorrect DATETIME value: 'hunter2'"), SERVER_ERROR],
  [sqlite('SQLITE_CONSTRAINT_UNIQUE', 'UNIQUE constraint failed: user.email'), DUPLICATE],
  [sqlite('SQLITE_CONSTRAINT_TRIGGER', 'FOREIGN KEY constraint failed'), REFERENCE],
  [sqlite('SQLITE_ERROR', `unrecognized token: "'hunter2"`), SERVER_ERROR],
].map(([error, expected]) => [error.message, error, expected]);

describe.each(WRAPPERS)('through %s', (_name, wrap) => {
  test.each(CASES)('%s has the same response, and no value in the log', async (_message, error, expected) => {
    const { body } = await ask(throwing(wrap(error)), { knownErrors: ['databases'] });
    expect([body.status, body.detail]).toEqual(expected);

    await ask(throwing(wrap(error)));
    expect(logged()).toContain('1103 in GET');
    expect(logged()).not.toMatch(/hunter2|3000000000/);
  });
});

const mikroOrm = (name, message) => errorWith(message, { name, getEntity() {} });
const fromAdapter = (cause) => ({ driverAdapterError: { cause } });
const fromTrigger = adapterError(sqlite('SQLITE_CONSTRAINT_TRIGGER', 'audit failed'));

test.each([
  [
    'a trigger that Prisma calls a foreign key',
    prisma('P2003', '', { driverAdapterError: fromTrigger }),
    500,
  ],
  ["a raw query without Prisma's adapter", prisma('P2010', '', { code: '23505', message: '' }), 409],
  ['a duplicate in SQL Server', prisma('P2010', '', fromAdapter({ kind: 'UniqueConstraintViolation' })), 409],
  ["MikroORM's missing record", mikroOrm('NotFoundError', 'User not found (7)'), 404],
  ["MikroORM's several records", mikroOrm('NotFoundError', 'Wrong number of User entities found'), 500],
])('the status for %s', async (_name, error, status) => {
  expect((await ask(throwing(error), { knownErrors: ['databases'] })).status).toBe(status);
});

const shutdown = pg('57P01', 'terminating connection due to administrator command');

test.each([
  [
    'reach database server at `db`',
    prisma('P1001', "Can't reach database server at `db`\n\nPlease make sure it runs."),
  ],
  ['closed the connection', prisma('P1017', 'Server has closed the connection.')],
  ['DatabaseNotReachable', prisma('P2010', 'hunter2', fromAdapter({ kind: 'DatabaseNotReachable' }))],
  [shutdown.message, prisma('P2039', shutdown.message, { driverAdapterError: adapterError(shutdown) })],
  ["Table 'shop.user'", mysql('ER_NO_SUCH_TABLE', 1146, "Table 'shop.user' doesn't exist")],
  [
    "Column 'a'",
    mysql('ER_BAD_NULL_ERROR', 1048, "Column 'a' cannot be null\nsql: call f(?) - parameters:['hunter2']"),
  ],
  ['not-null constraint', viaMikroOrm(pg('23502', 'null value in column "a" violates not-null constraint'))],
  ['entity of type "User"', new EntityNotFoundError('User', { code: 'hunter2' })],
  ['User not found', mikroOrm('NotFoundError', "User not found ({ code: 'hunter2' })")],
  ['User.pin', mikroOrm('ValidationError', "Trying to set User.pin of type 'number' to 'hunter2'")],
])('the log has "%s" and no value', async (kept, error) => {
  await ask(throwing(error));
  expect(logged()).toContain(kept);
  expect(logged()).not.toContain('hunter2');
});
