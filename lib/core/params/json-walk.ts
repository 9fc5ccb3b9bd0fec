// Walks a JSON value beside its shape, and converts the strings and numbers in it. An array or an object is copied only
// if something in it changes, so `req.body` stays as it was sent.

import { MAX_READ, UNREAD } from '../errors/issues';
import { isPlainObject, type Path } from '../support/values';
import type { Conversion } from './conversion';
import { ANY, type InputIssue, type Shape } from './shape';

type Key = Path[number];
export type JsonObject = Record<string, unknown>;
export type JsonScalar = string | number | bigint;

/** One walk over a value. `coerceParams` and the schemas each bring their own two functions. */
export interface Walk {
  /** Where the walk stands now. It is changed in place, so that a step allocates nothing. */
  readonly path: Key[];
  /** Whether integers beyond 2^53 are bigints for now. They can be anywhere, so then every value is visited. */
  readonly hasExactIntegers: boolean;
  /** Undefined means that the value stays as it is. */
  readonly convertScalar: (value: JsonScalar, shape: Shape, walk: Walk) => Conversion | undefined;
  readonly convertObject: (object: JsonObject, shape: Shape, walk: Walk, issues: InputIssue[]) => JsonObject;
}

/** Converts an item or a property. One without a shape is not kept by the schema, so it cannot fail the request. */
export function convertChild(
  key: Key,
  value: unknown,
  shape: Shape | undefined,
  walk: Walk,
  issues: InputIssue[],
): unknown {
  walk.path.push(key);
  const converted = convertValue(value, shape ?? ANY, walk, shape ? issues : []);
  walk.path.pop();
  return converted;
}

export function convertEveryProperty(
  object: JsonObject,
  shapeOf: (name: string) => Shape | undefined,
  walk: Walk,
  issues: InputIssue[],
): JsonObject {
  let copy: JsonObject | undefined;
  for (const name of Object.keys(object)) {
    const value = object[name];
    const converted = convertChild(name, value, shapeOf(name), walk, issues);
    if (Object.is(converted, value)) continue;
    copy ??= { ...object };
    copy[name] = converted;
  }
  return copy ?? object;
}

function convertItems(items: unknown[], { item }: Shape, walk: Walk, issues: InputIssue[]): unknown[] {
  let copy: unknown[] | undefined;
  for (let index = 0; index < items.length; index += 1) {
    const converted = convertChild(index, items[index], item?.(index) ?? ANY, walk, issues);
    if (Object.is(converted, items[index])) continue;
    copy ??= [...items];
    copy[index] = converted;
  }
  return copy ?? items;
}

function convertOrReject(value: JsonScalar, shape: Shape, walk: Walk, issues: InputIssue[]): unknown {
  const conversion = walk.convertScalar(value, shape, walk);
  if (!conversion) return value;
  if (!conversion.rejection) return conversion.value;

  const sent = typeof value === 'bigint' ? Number(value) : value;
  // Issues beyond the limit are only counted.
  const isListed = issues.length < MAX_READ;
  issues.push(isListed ? { path: [...walk.path], ...conversion.rejection, value: sent, shape } : UNREAD);
  return sent;
}

function isJsonScalar(value: unknown): value is JsonScalar {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint';
}

export function convertValue(value: unknown, shape: Shape, walk: Walk, allIssues: InputIssue[]): unknown {
  // A schema with a fallback decides for itself what to do with a bad value.
  const issues = shape.hasFallback ? [] : allIssues;
  if (isJsonScalar(value)) return convertOrReject(value, shape, walk, issues);
  if (Array.isArray(value)) {
    const visitsItems = shape.item !== undefined || walk.hasExactIntegers;
    return visitsItems ? convertItems(value, shape, walk, issues) : value;
  }
  const visitsProperties = shape.objects !== undefined || walk.hasExactIntegers;
  return visitsProperties && isPlainObject(value) ? walk.convertObject(value, shape, walk, issues) : value;
}
