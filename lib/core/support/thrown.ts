import { safeGet } from './values';

/** A string property of a thrown value, or the empty string. */
export function stringAt(thrown: unknown, key: string): string {
  const value = safeGet(thrown, key);
  return typeof value === 'string' ? value : '';
}

/** An error's name, or that of its class where the class has set none. */
export function nameOf(thrown: unknown): string {
  const name = stringAt(thrown, 'name');
  const className = stringAt(safeGet(thrown, 'constructor'), 'name');
  return /^error$/i.test(name) && className ? className : name;
}

/** Matches the start of an SQL statement, and not a sentence that merely begins with such a word. */
const STATEMENT =
  /^\s*(?:select|insert|update|delete|replace|merge|with|call) (?=[^']{0,400}(?:[`"(=*]|\bfrom ))/i;

/** knex puts the SQL statement and a dash before a driver's message. This separates the two. */
export function splitStatement(fullMessage: string): [statement: string, message: string] {
  const separator = ' - ';
  if (!STATEMENT.test(fullMessage) || !fullMessage.includes(separator)) return ['', fullMessage];
  const messageStart = fullMessage.lastIndexOf(separator) + separator.length;
  return [fullMessage.slice(0, messageStart), fullMessage.slice(messageStart)];
}
