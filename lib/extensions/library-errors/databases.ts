import { BaseError } from '../../core/errors/base-error';
import { errors, type ApiError } from '../../core/errors/catalogue';
import { splitStatement } from '../../core/errors/redact';
import { completed, NAMED_BY_STATUS, type Thrown } from '../../core/errors/status';
import { isRecord, safeGet, splitPath } from '../../core/support/values';
import { certain, type Recogniser } from './recogniser';

// A database's own message holds SQL, values and the names of constraints, so none of these uses it.
const duplicate = (): ApiError => certain(errors.ResourceAlreadyExists());
const brokenReference = (): ApiError =>
  new BaseError(
    { ...completed(NAMED_BY_STATUS.Conflict), name: 'Conflict' },
    'The resource refers to one that does not exist, or another still refers to it',
  );
const missing = (): ApiError => errors.ResourceNotFound();
const malformedId = (): ApiError => errors.InvalidArguments('An id is malformed');

function invalidModel(fields: readonly (readonly [path: unknown, isMissing: boolean])[]): ApiError {
  const issues = fields.map(([path, isMissing]) => ({
    path: splitPath(path),
    rule: isMissing ? 'required' : 'invalid',
    message: isMissing ? 'is required' : 'is not valid',
  }));
  return errors.InvalidArguments({ issues });
}

const postgres: Recogniser = ({ severity, code, message, routine }) => {
  if (typeof severity !== 'string') return undefined;
  if (code === '23505') return duplicate();
  // Version 18 has a code of its own for ON DELETE RESTRICT.
  if (code === '23503' || code === '23001') return brokenReference();
  if (
    (code === '22021' && String(message).endsWith('0x00')) ||
    (code === '22P05' && /^json/.test(String(routine)))
  )
    return errors.InvalidArguments('A text has a NUL character, which cannot be stored');
  // Only a number that was too long as a text, and not a sum that overflowed.
  if (code === '22003' && /strtoint/.test(String(routine))) return malformedId();
  // knex puts the statement and a dash before the message.
  return code === '22P02' && /(?:^| - )[^"]{0,80}\b(?:uuid|integer|bigint|smallint)\b/.test(String(message))
    ? malformedId()
    : undefined;
};

const mysql: Recogniser = ({ code }) => {
  if (code === 'ER_DUP_ENTRY') return duplicate();
  return /^ER_(?:NO_REFERENCED_ROW|ROW_IS_REFERENCED)(?:_2)?$/.test(String(code))
    ? brokenReference()
    : undefined;
};

/** The drivers agree on SQLite's message, and on little else. */
const sqlite: Recogniser = ({ name, code, message }) => {
  if (!/sqlite/i.test(`${String(name)} ${String(code)}`)) return undefined;
  const failed = /^(?:\w+: )*(UNIQUE|FOREIGN KEY) constraint failed/.exec(splitStatement(String(message))[1]);
  return failed ? (failed[1] === 'UNIQUE' ? duplicate() : brokenReference()) : undefined;
};

const mongodb: Recogniser = ({ name, code, message }) => {
  if (String(name).startsWith('Mongo') && code === 11000) return duplicate();
  return /^BSON(?:Type)?Error$/.test(String(name)) &&
    /\b24 (?:character hex|hex char)|UUID string/.test(String(message))
    ? malformedId()
    : undefined;
};

/** Each field of Mongoose's ValidationError, with the kind of its failure. Any other error gives nothing. */
export function mongooseFailures({
  name,
  errors: fields,
}: Thrown): (readonly [string, unknown])[] | undefined {
  if (name !== 'ValidationError' || !isRecord(fields)) return undefined;
  const failures = Object.entries(fields).map(([field, error]) => [field, safeGet(error, 'kind')] as const);
  return failures.length > 0 && failures.every(([, kind]) => kind) ? failures : undefined;
}

const mongoose: Recogniser = (error) => {
  const { name, kind, path } = error;
  if (name === 'DocumentNotFoundError') return missing();
  if (name === 'CastError' && (kind === 'ObjectId' || kind === 'UUID' || path === '_id'))
    return malformedId();
  const failures = mongooseFailures(error);
  return failures && invalidModel(failures.map(([field, failed]) => [field, failed === 'required']));
};

const prisma: Recogniser = ({ name, code, message }) => {
  if (name !== 'PrismaClientKnownRequestError') return undefined;
  if (code === 'P2002') return duplicate();
  if (code === 'P2003' || code === 'P2014') return brokenReference();
  if (code === 'P2001' || code === 'P2025') return missing();
  return code === 'P2023' && /Malformed ObjectID|creating UUID/.test(String(message))
    ? malformedId()
    : undefined;
};

const sequelize: Recogniser = ({ name, errors: items, original }) => {
  // Under SQLite it gives this name to any failed constraint, so there the driver's error decides.
  if (name === 'SequelizeUniqueConstraintError' && !/^SQLITE/.test(String(safeGet(original, 'code'))))
    return duplicate();
  if (name === 'SequelizeForeignKeyConstraintError') return brokenReference();
  if (name === 'SequelizeEmptyResultError') return missing();
  if (name !== 'SequelizeValidationError' || !Array.isArray(items)) return undefined;
  return invalidModel(
    (items as Thrown[]).map(({ path, validatorKey }) => [path, validatorKey === 'is_null']),
  );
};

const typeorm: Recogniser = (error) =>
  error.name === 'EntityNotFoundError' && 'criteria' in error ? missing() : undefined;

/** Drizzle and knex need no row. They hand on the driver's error, wrapped or reworded, and that is what is recognised. */
export const DATABASE_ERRORS = [postgres, mysql, sqlite, mongodb, mongoose, prisma, sequelize, typeorm];
