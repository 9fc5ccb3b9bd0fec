import { isObject } from './error-formats.js';
import { requirePlainData } from './raw-body.js';

/** Whether a value is a date that names no time: JavaScript's own, or one of Day.js, Luxon or Moment. */
function isInvalidDate(value: unknown): boolean {
  if (!isObject(value)) return false;
  const isDate = 'getTime' in value || 'isValid' in value;
  return isDate && (value as { toJSON?: () => unknown }).toJSON?.() === null;
}

/** Writes a value as the server reads it: `a=1&a=2` for a list, and `a[b]=1` for an object. */
function append(query: URLSearchParams, name: string, given: unknown): void {
  if (isInvalidDate(given)) {
    throw new TypeError(`call: ${name} is an invalid date; give a valid one, or leave it out`);
  }
  const value = requirePlainData(name, (given as Partial<Date> | null | undefined)?.toJSON?.() ?? given);
  if (value === undefined || value === null) return;
  if (typeof value !== 'object') return query.append(name, (value as number).toString());
  const isList = Array.isArray(value);
  if (isList && (value.length === 0 || value.some((item) => item === undefined || item === null))) {
    throw new TypeError(
      `call: ${name} cannot go in a query, which has no empty list or null item; leave it out, or use POST`,
    );
  }
  const repeatsName = isList && value.every((item) => typeof item !== 'object');
  for (const [key, item] of Object.entries(value))
    append(query, repeatsName ? name : `${name}[${key}]`, item);
}

/** The query for the payload of a GET or a HEAD, or for a call's `query`. */
function queryOf(parameters: object): URLSearchParams {
  if (parameters instanceof URLSearchParams) return new URLSearchParams(parameters);
  if (typeof requirePlainData('', parameters) !== 'object' || Array.isArray(parameters)) {
    throw new TypeError('call: the payload cannot go in a query; use POST');
  }
  const query = new URLSearchParams();
  for (const [name, value] of Object.entries(parameters)) append(query, name, value);
  return query;
}

/** The parameter that an entry of a query belongs to: `filter` for `filter[tag]`. */
function parameterOf([name]: [string, string]): string | undefined {
  return name.split('[')[0];
}

/** The query of a call. A parameter in its `query` option replaces the whole parameter of that name in the payload. */
export function mergedQuery(payload: object, query: object): URLSearchParams {
  if (!isObject(query) || Array.isArray(query)) throw new TypeError('call: query must be an object');
  const own = [...queryOf(query)];
  const replaced = own.map(parameterOf);
  const kept = [...queryOf(payload)].filter((entry) => !replaced.includes(parameterOf(entry)));
  return new URLSearchParams([...kept, ...own]);
}
