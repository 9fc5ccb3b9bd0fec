// Databases and validators repeat users' data in their messages. This takes that data out before they are logged.

import { limitIssues, summarise } from '../errors/issues';
import type { Thrown } from '../errors/status';
import { splitStatement, stringAt } from '../support/thrown';
import { thrownIssues } from './issues/issue-readers';
import { isFromMikroOrm, mongooseFailures, POSTGRES_QUOTE } from './databases';
import { adapterReportIn, driverErrorIn, withoutAppendix, type DriverError } from './drivers';

/** Gives the part of one library's message that is known to hold no data, or nothing for any other error. */
type Rewording = (error: Thrown, message: string) => string | undefined;

const schemaLibrary: Rewording = (error) => {
  const issues = thrownIssues(error);
  return issues && summarise('Validation failed', limitIssues(issues), 0);
};

/** Mongoose's messages quote the value in a dozen ways, and so do its validators'. */
const mongoose: Rewording = (error) => {
  const { name, kind, path } = error;
  if (typeof kind === 'string') {
    if (name === 'CastError') return `Cast to ${kind} failed at path "${String(path)}"`;
    if (name === 'ValidatorError') return `Validator ${kind} failed at path "${String(path)}"`;
  }
  const failures = mongooseFailures(error)?.map(([field, failed]) => `${field}: ${String(failed)}`);
  return failures && `Validation failed (${failures.join('; ')})`;
};

/** The message up to the first place where a value may start. */
function cutAt(valueStart: RegExp, message: string): string {
  const index = message.search(valueStart);
  return index < 0 ? message : `${message.slice(0, index)}[redacted]`;
}

/** The last line of a message with one of these codes names only servers, users, models, fields and timeouts. The P1000s are the outages. */
const SAFE_PRISMA_CODE = /^P(?:10(?:0[0-38]|1[017])|20(?:02|03|11|14|21|22|24|25|28|34|37))$/;

/** Postgres's classes for a lost connection, a rejected login, a lack of resources and a shutdown. */
const POSTGRES_OUTAGE = /^(?:08|28|53|57)/;

/** Prisma states the cause last, except that advice may follow that of an outage. */
function causeInPrisma(message: string): string {
  return (
    message.split('\n').findLast((line) => line.trim() !== '' && !line.startsWith('Please make sure')) ?? ''
  );
}

/** Prisma prints the arguments of the call, and the database's own detail, between the call's name and the cause. */
const prisma: Rewording = (error, message) => {
  const name = stringAt(error, 'name');
  if (!/^PrismaClient(?:Validation|KnownRequest|UnknownRequest)Error$/.test(name)) return undefined;
  const code = stringAt(error, 'code');
  const cause = causeInPrisma(message);
  const driverError = driverErrorIn(error);
  const isOutage = driverError?.database === 'postgres' && POSTGRES_OUTAGE.test(driverError.code);
  const isCauseSafe = SAFE_PRISMA_CODE.test(code) || isOutage;

  const call = /Invalid `[\w.$]+\(\)` invocation/.exec(message)?.[0];
  const kind = stringAt(adapterReportIn(error), 'kind');
  const badArgument = /^(?:Unknown|Invalid value for)? ?(?:argument|field) `\w+`(?: is missing)?/i.exec(
    cause,
  )?.[0];
  const parts = [call, code, kind, driverError?.code, badArgument, isCauseSafe ? cause : '[redacted]'];
  return parts.filter(Boolean).join(': ');
};

/** MySQL quotes names and values alike. The messages of these codes quote only names. */
const MYSQL_NAMES_ONLY = new Set([
  'ER_ACCESS_DENIED_ERROR',
  'ER_BAD_DB_ERROR',
  'ER_BAD_FIELD_ERROR',
  'ER_BAD_NULL_ERROR',
  'ER_CHECK_CONSTRAINT_VIOLATED',
  'ER_DATA_TOO_LONG',
  'ER_DBACCESS_DENIED_ERROR',
  'ER_HOST_IS_BLOCKED',
  'ER_HOST_NOT_PRIVILEGED',
  'ER_NO_DEFAULT_FOR_FIELD',
  'ER_NO_SUCH_TABLE',
  'ER_NON_UNIQ_ERROR',
  'ER_RECORD_FILE_FULL',
  'ER_TABLE_EXISTS_ERROR',
  'ER_TABLEACCESS_DENIED_ERROR',
  'ER_USER_LIMIT_REACHED',
  'ER_WARN_DATA_OUT_OF_RANGE',
]);

const POSTGRES_SYNTAX_ERROR = '42601';

/** A syntax error quotes the token where it arose, which may be a string or a number. */
const QUOTED_LITERAL = /(?<=["\u00ab\u00bb\u201e] ?)(?:E?'|\d)/;

/** Where a value may start in a database's message, or nothing if that message holds none. */
function valueStartIn({ database, code }: DriverError): RegExp | undefined {
  if (database === 'sqlite') return QUOTED_LITERAL;
  if (database === 'mysql') return MYSQL_NAMES_ONLY.has(code) ? undefined : /'/;
  // Postgres's class 22 is about data.
  if (code.startsWith('22')) return POSTGRES_QUOTE;
  return code === POSTGRES_SYNTAX_ERROR ? QUOTED_LITERAL : undefined;
}

/** The name of the violated index, with which MySQL's message for a duplicate ends. */
function indexIn({ code, message }: DriverError): string {
  if (code !== 'ER_DUP_ENTRY') return '';
  return / for key '[\w.$]+'$/.exec(message)?.[0] ?? '';
}

const sqlDatabase: Rewording = (error, fullMessage) => {
  const driverError = driverErrorIn(error);
  if (!driverError) return undefined;
  const message = withoutAppendix(fullMessage);
  const valueStart = valueStartIn(driverError);
  if (!valueStart?.test(message)) return message;

  // A value may have a dash too, and then nothing tells where knex's statement ends.
  const [statement, driverMessage] = splitStatement(message);
  const toFirstDash = statement.slice(0, statement.indexOf(' - ') + ' - '.length);
  const safe = toFirstDash === statement ? cutAt(valueStart, driverMessage) : '[redacted]';
  return `${toFirstDash}${safe}${indexIn(driverError)} (${driverError.code})`;
};

const typeorm: Rewording = (error, message) =>
  error.name === 'EntityNotFoundError' && 'criteria' in error
    ? cutAt(/(?<= matching: )/, message)
    : undefined;

/** MikroORM prints criteria, values and whole entities as Node's `inspect` does. */
const mikroOrm: Rewording = (error, message) =>
  isFromMikroOrm(error) ? cutAt(/['"`{[\n]|(?<= )[(\d]/, message) : undefined;

const REWORDINGS = [schemaLibrary, mongoose, prisma, sqlDatabase, typeorm, mikroOrm];

/** An error's message for the log, without the values that its library repeats there. */
export function safeMessage(error: Thrown, message: string): string {
  for (const reword of REWORDINGS) {
    const safe = reword(error, message);
    if (safe !== undefined) return safe;
  }
  return message;
}
