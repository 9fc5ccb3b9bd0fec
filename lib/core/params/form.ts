import type { Request } from 'express';
import { errors } from '../errors/catalogue';
import { aPlainObject, aString } from '../support/options';
import { groupPairs, type Fields, type IsLiteral } from './fields';

/** `curl -d` labels whatever it sends as a form, and a form's parser makes a field's name of JSON. */
function checkIsNoJson(form: object, type: string): void {
  if (!Object.keys(form).some((name) => /^\s*\[?\s*\{\s*["}]/.test(name))) return;
  throw errors.InvalidRequest(
    `The body looks like JSON, but was sent as ${type}; send it as application/json`,
    { status: 415 },
  );
}

/** What `express.urlencoded` leaves of a value whose escapes are not UTF-8: all of it, still encoded. */
function isStillEncoded(text: string): boolean {
  if (!/^(?:[\w .*~-]|%[\dA-F]{2})*$/.test(text)) return false;
  try {
    decodeURIComponent(text);
    return false;
  } catch {
    return true;
  }
}

/**
 * A form's parser reads bytes that are not UTF-8 without complaint, and keeps none of them. Somebody may have typed
 * `%EB`, but then its percent sign was escaped, and the body was longer.
 */
function garbledTest(form: Readonly<Record<string, unknown>>, req: Request): (text: string) => boolean {
  let isShort: boolean | undefined;
  const lengthIfTyped = (): number => {
    const pairs = Object.entries(form).flatMap(([name, value]) =>
      [value]
        .flat()
        .filter(aString.test)
        .map((text): [string, string] => [name, text as string]),
    );
    return new URLSearchParams(pairs).toString().length;
  };
  return (text) =>
    text.includes('\ufffd') ||
    (text.includes('%') &&
      isStillEncoded(text) &&
      (isShort ??= Number(req.headers['content-length']) < lengthIfTyped()));
}

/** The fields of a form that the app's own parser has read. */
export function formFields(req: Request, type: string, isLiteral: IsLiteral): Fields {
  const form = req.body as Record<string, unknown>;
  checkIsNoJson(form, type);
  const isGarbled = garbledTest(form, req);
  const hasGarbled = (value: unknown): boolean =>
    typeof value === 'string'
      ? isGarbled(value)
      : (Array.isArray(value) || aPlainObject.test(value)) && Object.values(value as object).some(hasGarbled);
  return groupPairs(
    Object.entries(form).map(([name, value]) => [name, hasGarbled(value) ? null : value]),
    isLiteral,
  );
}
