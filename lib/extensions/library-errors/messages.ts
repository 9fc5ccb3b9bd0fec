import { limitIssues, summarise } from '../../core/errors/issues';
import { splitStatement } from '../../core/errors/redact';
import type { Thrown } from '../../core/errors/status';
import { thrownIssues } from '../schemas/issue-readers';
import { mongooseFailures } from './databases';

/** Gives the part of one library's message that is known to hold no data, or nothing for any other error. */
type Rewording = (error: Thrown, message: string) => string | undefined;

const schemaLibrary: Rewording = (error) => {
  const issues = thrownIssues(error);
  return issues && summarise('Validation failed', limitIssues(issues), 0);
};

/** Its messages quote the value in a dozen ways, and so do its validators'. */
const mongoose: Rewording = (error) => {
  const { name, kind, path } = error;
  if (/^(?:Cast|Validator)Error$/.test(String(name)) && typeof kind === 'string')
    return `${name === 'CastError' ? 'Cast to' : 'Validator'} ${kind} failed at path "${String(path)}"`;
  const failures = mongooseFailures(error)?.map(([field, failed]) => `${field}: ${String(failed)}`);
  return failures && `Validation failed (${failures.join('; ')})`;
};

/** The last line of these names only models, fields and timeouts. */
const SAFE_PRISMA_CODE = /^P20(?:02|03|11|14|21|22|24|25|28|34)$/;

/** It prints the arguments of the call, and the database's own detail, between the call's name and its last line. */
const prisma: Rewording = ({ name, code }, message) => {
  if (!/^PrismaClient(?:Validation|KnownRequest|UnknownRequest)Error$/.test(String(name))) return undefined;
  const lastLine = message.trimEnd().replace(/.*\n/s, '');
  const isSafe = SAFE_PRISMA_CODE.test(String(code));
  return [
    /Invalid `[\w.$]+\(\)` invocation/.exec(message)?.[0],
    typeof code === 'string' && code,
    /^(?:Unknown|Invalid value for)? ?(?:argument|field) `\w+`(?: is missing)?/i.exec(lastLine)?.[0],
    isSafe ? lastLine : '[redacted]',
  ]
    .filter(Boolean)
    .join(': ');
};

/** Class 22 is about data, which its messages quote, in the marks of the server's language. */
const postgres: Rewording = ({ severity, code }, message) => {
  if (typeof severity !== 'string' || !/^22\w{3}$/.test(String(code))) return undefined;
  // knex puts the statement and a dash before the message, and a value may have such a dash too.
  const [statement, own] = splitStatement(message);
  const isSplitSafely = statement.indexOf(' - ') === statement.lastIndexOf(' - ');
  // Postgres quotes a value in the marks of its language: straight ones, guillemets, or a low quote.
  const unquoted = own.replace(/["\u00ab\u00bb\u201e].*/s, '"[redacted]"');
  return `${statement}${isSplitSafely ? unquoted : '[redacted]'} (${String(code)})`;
};

const REWORDINGS = [schemaLibrary, mongoose, prisma, postgres];

/** An error's message for the log, without the values that its library repeats there. */
export function safeMessage(error: Thrown, message: string): string {
  for (const reword of REWORDINGS) {
    const safe = reword(error, message);
    if (safe !== undefined) return safe;
  }
  return message;
}
