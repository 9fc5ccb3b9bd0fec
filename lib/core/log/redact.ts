import { splitStatement } from '../support/thrown';
import { asLogLine } from './line';

/** Some of the patterns below are quadratic, so they see no more than this many characters. */
const MAX_SEARCHED = 4000;

/** Each matches a secret, after a first group that is kept. A long value may have lost its closing quote to the cut. */
const SECRETS = [
  // A password may hold a raw @ or /, so it runs to the last @. A port is no password.
  /(:\/\/)(?:[^\s/:@]*:(?!\d+(?:[/?#]|\s|$))\S*|[^\s/]+)(?=@)/g,
  /(\b(?:Bearer|Basic) )[\w.~+/=-]{8,}/g,
  /([?&][\w-]*(?:token|key|secret|password|signature)=)[^\s&]+/gi,
  // The values that Drizzle, Postgres, MySQL and MongoDB repeat in their messages.
  /(^Failed query: .*?\nparams: ).*/s,
  /(\binvalid input (?:syntax|value) for [^:]{1,80}: ")(?:.*(?=")|.*)/s,
  /(\bvalue ").*(?=" is out of range)/s,
  /(Duplicate entry ')(?:.*(?=' for key)|.*)/s,
  /(\b(?:Incorrect|Truncated incorrect) \w+ value: ')(?:.*(?=')|.*)/s,
  /( dup key: ).*/s,
  // Yup's `cast`.
  /(\battempted value: ).*/s,
];

/** knex writes the bound values into the statement. Dialects quote them differently, so everything from the first value on is dropped. */
function withoutBoundValues(line: string): string {
  const [statement, message] = splitStatement(line);
  return statement.replace(/(?:'|(?<![\w$"`])\d).*/s, '[redacted] - ') + message;
}

/** A shorter token is not redacted, since it would be found inside ordinary words. */
const MIN_TOKEN_LENGTH = 4;

/** Replaces the request's own tokens. */
export function redact(line: string, tokens: readonly string[]): string {
  let redacted = line;
  for (const token of tokens) {
    if (token.length >= MIN_TOKEN_LENGTH) redacted = redacted.replaceAll(token, '[redacted]');
  }
  return redacted;
}

function withoutSecrets(line: string): string {
  let redacted = line.slice(0, MAX_SEARCHED);
  for (const pattern of SECRETS) redacted = redacted.replace(pattern, '$1[redacted]');
  return redacted;
}

/** Makes a string safe to log. It loses its secrets, and can neither start a new log line nor drive the terminal. */
export function oneLine(line: string, tokens: readonly string[]): string {
  const redacted = withoutSecrets(withoutBoundValues(redact(line, tokens)));
  // It is shortened only now, since half a credential is no longer recognised.
  return asLogLine(redacted);
}
