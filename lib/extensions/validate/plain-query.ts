// A shortcut for the usual query, which has only declared names with plain values. The general reader gives the same
// result for such a query, but is slower on the "eight filters" benchmark.

import { MAX_ITEMS } from '../../core/params/fields';
import type { Shape } from '../../core/params/shape';
import type { Query } from '../../core/state/input';
import { memoize } from '../../core/support/values';
import type { SchemaPlan } from './plan';
import type { SchemaInput } from './schema-input';

/** Parses the plainest spelling of a type, and returns undefined for any other. */
type Parser = (string: string) => unknown;

const PARSERS: Readonly<Record<string, Parser | undefined>> = {
  string: (string) => string,
  // The schema converts this type for itself, so it gets the string.
  own: (string) => string,
  int: (string) => (/^\d{1,15}$/.test(string) ? Number(string) : undefined),
  number: (string) => (/^\d{1,15}(?:\.\d+)?$/.test(string) ? Number(string) : undefined),
  bool: (string) => (string === 'true' || string === 'false' ? string === 'true' : undefined),
};

/** The parser for a shape with fixed values or with one scalar type, and null for any other. */
const parserFor = memoize(({ types, values, item, objects, open }: Shape): Parser | null => {
  const takesMoreThanScalars = item ?? objects ?? open;
  if (takesMoreThanScalars) return null;
  if (values) return (string) => (values.includes(string) ? string : undefined);
  // Several types give a key such as `int,bool`, which has no parser.
  return PARSERS[String(types)] ?? null;
});

interface PlainParam {
  /** V8 finds a property faster by this string from the schema than by an equal one that was cut from the URL. */
  readonly name: string;
  readonly parse: Parser | null;
  /** Set if the parameter is a list and nothing else. */
  readonly itemShape: Shape['item'];
}

function plainParam(name: string, shape: Shape): PlainParam {
  const takesScalar = shape.types ?? shape.values ?? shape.open;
  const isPlainList = !(takesScalar ?? shape.objects ?? shape.separator);
  return { name, parse: parserFor(shape), itemShape: isPlainList ? shape.item : undefined };
}

/** The parameters that the shortcut can read, by name. There are none for a union, or with the `coerce` option. */
const plainParamsOf = memoize(({ objects, coerced }: SchemaPlan) => {
  const params = new Map<string, PlainParam>();
  const object = objects.length === 1 ? objects[0] : undefined;
  if (!object || coerced.size > 0) return params;

  for (const name of object.names) {
    const isPlainName = !(name in Object.prototype) && !name.includes('[');
    if (isPlainName) params.set(name, plainParam(name, object.shapeOf(name)));
  }
  return params;
});

/** Adds one value to the input. Returns false if that needs the general reader. */
function tryAddValue(
  input: Record<string, unknown>,
  { name, parse, itemShape }: PlainParam,
  string: string,
): boolean {
  if (itemShape) {
    input[name] ??= [];
    const list = input[name] as unknown[];
    const item = parserFor(itemShape(list.length))?.(string);
    list.push(item);
    return item !== undefined;
  }
  const isRepeated = input[name] !== undefined;
  if (isRepeated) return false;
  const value = parse?.(string);
  input[name] = value;
  return value !== undefined;
}

/** The input for a plain query, or undefined for any other. */
export function plainQueryInput(query: Query, plan: SchemaPlan): SchemaInput | undefined {
  const params = plainParamsOf(plan);
  if (query.length > MAX_ITEMS) return undefined;

  const input: Record<string, unknown> = {};
  for (const pair of query) {
    const param = params.get(pair[0]);
    const value = pair[1];
    const isFilledString = typeof value === 'string' && value !== '';
    if (!param || !isFilledString) return undefined;
    const wasAdded = tryAddValue(input, param, value);
    if (!wasAdded) return undefined;
  }
  return { input, issues: [] };
}
