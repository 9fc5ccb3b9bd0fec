// Reads the fields of a form that the app's own parser has left in `req.body`.

import type { Request } from 'express';
import { errors } from '../errors/catalogue';
import { isPlainObject } from '../support/values';
import { groupPairs, namesSpelledTwice, type Fields, type IsLiteral } from './fields';

type Form = Readonly<Record<string, unknown>>;

const START_OF_JSON = /^\s*(?:\[\s*)?\{\s*["}]/;
const NOT_URL_ENCODED = /[^\w .*~%-]|%(?![\dA-F]{2})/;

/** `curl -d` labels whatever it sends as a form, and a form's parser then takes the JSON for a field's name. */
function checkIsNotJson(form: Form, type: string): void {
  if (!Object.keys(form).some((name) => START_OF_JSON.test(name))) return;
  const message = `The body looks like JSON, but was sent as ${type}; send it as application/json`;
  throw errors.InvalidRequest(message, { status: 415 });
}

/** `express.urlencoded` leaves a whole value encoded if its escapes are not UTF-8. */
function looksUndecoded(string: string): boolean {
  if (!string.includes('%') || NOT_URL_ENCODED.test(string)) return false;
  try {
    decodeURIComponent(string);
    return false;
  } catch {
    return true;
  }
}

/** How long the body would be if every string in the form had been typed as it stands. */
function encodedLength(form: Form): number {
  const params = new URLSearchParams();
  for (const [name, value] of Object.entries(form)) {
    for (const item of Array.isArray(value) ? Object.values(value) : [value]) {
      if (typeof item === 'string') params.append(name, item);
    }
  }
  return params.toString().length;
}

/** Returns a test for values that had bytes which are not UTF-8, since a form's parser does not complain of them. */
function garbledTest(form: Form, req: Request): (value: unknown) => boolean {
  let isTooShortToBeTyped: boolean | undefined;

  return function isGarbled(value): boolean {
    if (Array.isArray(value) || isPlainObject(value)) return Object.values(value).some(isGarbled);
    if (typeof value !== 'string') return false;
    if (value.includes('\ufffd')) return true;
    if (!looksUndecoded(value)) return false;
    // Somebody may have typed `%EB`, but then its percent sign was escaped, and the body was longer.
    isTooShortToBeTyped ??= Number(req.headers['content-length']) < encodedLength(form);
    return isTooShortToBeTyped;
  };
}

export function formFields(req: Request, type: string, isLiteral: IsLiteral): Fields {
  const form = req.body as Form;
  checkIsNotJson(form, type);
  const isGarbled = garbledTest(form, req);
  // As in the query, null marks a value that is not UTF-8.
  const pairs = Object.entries(form).map(([name, value]) => [name, isGarbled(value) ? null : value] as const);
  // If two spellings of a name are both still in the form, its parser keeps them apart.
  return groupPairs(pairs, isLiteral, namesSpelledTwice(pairs, isLiteral));
}
