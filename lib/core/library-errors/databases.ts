import { RaisedError } from '../errors/base-error';
import { errors, type ApiError } from '../errors/catalogue';
import { distinctIssues } from '../errors/issues';
import { completeDefinition, NAMED_BY_STATUS, type Thrown } from '../errors/status';
import { splitStatement, stringAt } from '../support/thrown';
import { isRecord, safeGet, splitPath } from '../support/values';
import { adapterReportIn, driverErrorIn, type DriverError } from './drivers';
import { certain, type Recogniser } from './recogniser';

// A database's own message holds SQL, values and the names of constraints, so none of these uses it.
const duplicate = (): ApiError => certain(errors.ResourceAlreadyExists());
const brokenReference = (): ApiError =>
  new RaisedError(
    { ...completeDefinition(NAMED_BY_STATUS.Conflict), name: 'Conflict' },
    'The resource refers to one that does not exist, or another still refers to it',
  );
const notFound = (): ApiError => errors.ResourceNotFound();
const malformedId = (): ApiError => errors.InvalidArguments('An id is malformed');

function invalidModel(fields: readonly (readonly [path: unknown, isMissing: boolean])[]): ApiError {
  const issues = fields.map(([path, isMissing]) => ({
    path: splitPath(path),
    rule: isMissing ? 'required' : 'invalid',
    message: isMissing ? 'is required' : 'is not valid',
  }));
  return errors.InvalidArguments({ issues: distinctIssues(issues) });
}

/** Gives what the client may see of one database's error, or nothing for a server error. */
type DriverRecogniser = (error: DriverError) => ApiError | undefined;

/** Postgres quotes a value in the marks of its language: straight ones, guillemets, or a low quote. */
export const POSTGRES_QUOTE = /["\u00ab\u00bb\u201e]/;

/** Matches a message that names a type which ids have. knex puts the statement and a dash before the message. */
const ID_TYPE = /(?:^| - )[^"]{0,80}\b(?:uuid|integer|bigint|smallint)\b/;

/** Postgres's SQLSTATE codes. */
const POSTGRES = {
  numberOutOfRange: '22003',
  characterNotInRepertoire: '22021',
  invalidTextRepresentation: '22P02',
  untranslatableCharacter: '22P05',
  restrictViolation: '23001',
  foreignKeyViolation: '23503',
  uniqueViolation: '23505',
};

function isAboutNul({ code, message }: DriverError): boolean {
  if (code === POSTGRES.characterNotInRepertoire) return message.endsWith('0x00');
  // The other cause of this code is a character that the database's encoding lacks, whose bytes the message lists.
  return code === POSTGRES.untranslatableCharacter && !/\b0x[\da-f]{2}\b/.test(splitStatement(message)[1]);
}

const postgres: DriverRecogniser = (error) => {
  const { code, message } = error;
  if (code === POSTGRES.uniqueViolation) return duplicate();
  // Version 18 has a code of its own for ON DELETE RESTRICT.
  if (code === POSTGRES.foreignKeyViolation || code === POSTGRES.restrictViolation) return brokenReference();
  if (isAboutNul(error)) return errors.InvalidArguments('A text has a NUL character, which cannot be stored');
  // The message quotes a number that was given to Postgres, but not a sum that overflowed.
  if (code === POSTGRES.numberOutOfRange && POSTGRES_QUOTE.test(splitStatement(message)[1]))
    return errors.InvalidArguments('A number is out of range');
  return code === POSTGRES.invalidTextRepresentation && ID_TYPE.test(message) ? malformedId() : undefined;
};

const mysql: DriverRecogniser = ({ code }) => {
  if (code === 'ER_DUP_ENTRY') return duplicate();
  return /^ER_(?:NO_REFERENCED_ROW|ROW_IS_REFERENCED)(?:_2)?$/.test(code) ? brokenReference() : undefined;
};

/** The drivers agree on SQLite's message, and on little else. */
const sqlite: DriverRecogniser = ({ message }) => {
  const [, constraint] =
    /^(?:\w+: )*(UNIQUE|FOREIGN KEY) constraint failed/.exec(splitStatement(message)[1]) ?? [];
  if (!constraint) return undefined;
  return constraint === 'UNIQUE' ? duplicate() : brokenReference();
};

const BY_DATABASE = { postgres, mysql, sqlite };

const sqlDatabase: Recogniser = (error) => {
  const driverError = driverErrorIn(error);
  return driverError && BY_DATABASE[driverError.database](driverError);
};

const MONGO_DUPLICATE_KEY = 11000;

const mongodb: Recogniser = ({ name, code, message }) => {
  if (String(name).startsWith('Mongo') && code === MONGO_DUPLICATE_KEY) return duplicate();
  if (name !== 'BSONError' && name !== 'BSONTypeError') return undefined;
  const isAboutId = /\b24 (?:character hex|hex char)|UUID string/.test(String(message));
  return isAboutId ? malformedId() : undefined;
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
  if (name === 'DocumentNotFoundError') return notFound();
  const isAboutId = kind === 'ObjectId' || kind === 'UUID' || path === '_id';
  if (name === 'CastError' && isAboutId) return malformedId();
  const failures = mongooseFailures(error);
  return failures && invalidModel(failures.map(([field, failure]) => [field, failure === 'required']));
};

const PRISMA = {
  recordNotFound: 'P2001',
  uniqueViolation: 'P2002',
  foreignKeyViolation: 'P2003',
  relationViolation: 'P2014',
  inconsistentColumn: 'P2023',
  requiredRecordNotFound: 'P2025',
};

const prisma: Recogniser = (error) => {
  const { name, code, message } = error;
  // Where Prisma names a known database's code, that has been looked at already.
  if (name !== 'PrismaClientKnownRequestError' || driverErrorIn(error)) return undefined;
  const kind = safeGet(adapterReportIn(error), 'kind');
  if (code === PRISMA.uniqueViolation || kind === 'UniqueConstraintViolation') return duplicate();
  if (code === PRISMA.foreignKeyViolation || kind === 'ForeignKeyConstraintViolation')
    return brokenReference();
  if (code === PRISMA.relationViolation) return brokenReference();
  if (code === PRISMA.recordNotFound || code === PRISMA.requiredRecordNotFound) return notFound();
  const isAboutId = /Malformed ObjectID|creating UUID/.test(String(message));
  return code === PRISMA.inconsistentColumn && isAboutId ? malformedId() : undefined;
};

const sequelize: Recogniser = ({ name, errors: items, original }) => {
  // A known database's error decides, since under SQLite Sequelize calls any failed constraint a duplicate.
  if (isRecord(original) && driverErrorIn(original)) return undefined;
  if (name === 'SequelizeUniqueConstraintError') return duplicate();
  if (name === 'SequelizeForeignKeyConstraintError') return brokenReference();
  if (name === 'SequelizeEmptyResultError') return notFound();
  if (name !== 'SequelizeValidationError' || !Array.isArray(items)) return undefined;
  return invalidModel(
    (items as Thrown[]).map(({ path, validatorKey }) => [path, validatorKey === 'is_null']),
  );
};

const typeorm: Recogniser = (error) =>
  error.name === 'EntityNotFoundError' && 'criteria' in error ? notFound() : undefined;

/** MikroORM's own errors, as against those that it makes of a driver's. */
export function isFromMikroOrm(error: Thrown): boolean {
  return typeof error.getEntity === 'function';
}

const mikroOrm: Recogniser = (error) => {
  if (error.name !== 'NotFoundError' || !isFromMikroOrm(error)) return undefined;
  // The same class reports that a query for exactly one record found several.
  return /^\S+ not found \(/.test(stringAt(error, 'message')) ? notFound() : undefined;
};

/** Drizzle and knex need no recogniser. They hand on the driver's error, wrapped or reworded, and that is what is recognised. */
export const DATABASE_ERRORS = [sqlDatabase, mongodb, mongoose, prisma, sequelize, typeorm, mikroOrm];
