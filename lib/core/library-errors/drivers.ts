import type { Thrown } from '../errors/status';
import { stringAt } from '../support/thrown';
import { safeGet } from '../support/values';

/** What a SQL database said, whichever driver or ORM reported it. */
export interface DriverError {
  readonly database: 'postgres' | 'mysql' | 'sqlite';
  /** Postgres's SQLSTATE, or the name of the code in MySQL and SQLite. */
  readonly code: string;
  /** knex's statement may stand before it. */
  readonly message: string;
}

/** Prisma reports MySQL's codes by number. */
const MYSQL_CODES = new Map([
  ['1062', 'ER_DUP_ENTRY'],
  ['1216', 'ER_NO_REFERENCED_ROW'],
  ['1217', 'ER_ROW_IS_REFERENCED'],
  ['1451', 'ER_ROW_IS_REFERENCED_2'],
  ['1452', 'ER_NO_REFERENCED_ROW_2'],
]);

const PRISMA_RAW_QUERY_FAILED = 'P2010';

/** The form of Postgres's error codes. */
const SQLSTATE = /^[\dA-Z]{5}$/;

/** MikroORM appends Postgres's detail, which holds the row. MariaDB's driver appends the statement and its values. */
export function withoutAppendix(message: string): string {
  return message.replace(/\n(?: - detail| - hint|sql): .*/s, '');
}

/** What one of Prisma's driver adapters reported. Prisma wraps that report, except where a commit fails. */
export function adapterReportIn(error: Thrown): unknown {
  if ('kind' in error && 'originalCode' in error) return error;
  return safeGet(safeGet(error.meta, 'driverAdapterError'), 'cause');
}

function fromPrisma(code: string, message: string, kind?: unknown): DriverError | undefined {
  if (code.startsWith('SQLITE')) return { database: 'sqlite', code, message };
  if (kind === 'mysql' || MYSQL_CODES.has(code))
    return { database: 'mysql', code: MYSQL_CODES.get(code) ?? code, message };
  return SQLSTATE.test(code) ? { database: 'postgres', code, message } : undefined;
}

/** A driver's own error. TypeORM, MikroORM and knex keep its properties on theirs. */
function fromDriver(error: Thrown): DriverError | undefined {
  const code = stringAt(error, 'code');
  const message = withoutAppendix(stringAt(error, 'message'));
  if (typeof error.severity === 'string' && SQLSTATE.test(code))
    return { database: 'postgres', code, message };
  if (code.startsWith('ER_') || typeof error.sqlMessage === 'string')
    return { database: 'mysql', code, message };
  const isSqlite = /sqlite/i.test(`${stringAt(error, 'name')} ${code}`);
  return isSqlite ? { database: 'sqlite', code, message } : undefined;
}

/** The database's report in an error, or nothing if the error is not from one of the three databases. */
export function driverErrorIn(error: Thrown): DriverError | undefined {
  const report = adapterReportIn(error);
  if (report)
    return fromPrisma(
      stringAt(report, 'originalCode'),
      stringAt(report, 'originalMessage'),
      safeGet(report, 'kind'),
    );
  // Without an adapter, Prisma names the database's code only for a raw query.
  if (error.code === PRISMA_RAW_QUERY_FAILED)
    return fromPrisma(stringAt(error.meta, 'code'), stringAt(error.meta, 'message'));
  return fromDriver(error);
}
