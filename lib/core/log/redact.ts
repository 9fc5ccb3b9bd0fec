import { splitStatement } from '../support/thrown';
import { shorten, unicodeEscape } from '../support/values';

/** Some of the patterns below are quadratic, so they see no more than this many characters. */
const MAX_SEARCHED = 4000;
const MAX_LOGGED = 2000;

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

const CONTROL_CHARACTER = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** knex writes the bound values into the statement. Dialects quote them differently, so all from the first one goes. */
function withoutBoundValues(text: string): string {
  const [statement, message] = splitStatement(text);
  return statement.replace(/(?:'|(?<![\w$"`])\d).*/s, '[redacted] - ') + message;
}

/** Replaces the request's own tokens. Very short ones are left, or they would garble every word. */
export function redact(text: string, tokens: readonly string[]): string {
  return tokens.reduce(
    (rest, token) => (token.length < 4 ? rest : rest.replaceAll(token, '[redacted]')),
    text,
  );
}

/** Text from a user can neither start a log line of its own nor drive the terminal. */
export function oneLine(text: string, tokens: readonly string[]): string {
  const searched = withoutBoundValues(redact(text, tokens)).slice(0, MAX_SEARCHED);
  const redacted = SECRETS.reduce((rest, pattern) => rest.replace(pattern, '$1[redacted]'), searched);
  // It is shortened only now, since half a credential is no longer recognised.
  return shorten(redacted, MAX_LOGGED).replace(CONTROL_CHARACTER, unicodeEscape);
}
