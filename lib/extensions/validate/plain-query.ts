import { MAX_ITEMS } from '../../core/params/fields';
import { ANY, type Shape } from '../../core/params/shape';
import type { Query } from '../../core/state/input';
import { memoize } from '../../core/support/values';
import type { SchemaInput } from './input';
import type { SchemaPlan } from './plan';

/** Reads the plainest spelling of a type, and gives undefined for any other. */
type Read = (text: string) => unknown;

const READS: Readonly<Record<string, Read | undefined>> = {
  string: (text) => text,
  own: (text) => text,
  int: (text) => (/^\d{1,15}$/.test(text) ? Number(text) : undefined),
  number: (text) => (/^\d{1,15}(?:\.\d+)?$/.test(text) ? Number(text) : undefined),
  bool: (text) => (text === 'true' || text === 'false' ? text === 'true' : undefined),
};

const readFor = memoize(({ types, values, item, objects, open }: Shape): Read | null => {
  if (item ?? objects ?? open) return null;
  if (values) return (text) => (values.includes(text) ? text : undefined);
  return READS[String(types)] ?? null;
});

/** Each declared name that is one scalar, or a list of them, with the shapes of the list's items. */
const readersOf = memoize(({ objects: [only, other], coerced }: SchemaPlan) => {
  const readers = new Map<string, { name: string; read: Read | null; item: Shape['item'] }>();
  if (!only || other || coerced.size > 0) return readers;
  for (const name of only.names.filter((one) => !(one in Object.prototype) && !one.includes('['))) {
    const shape = only.shapeOf(name);
    const isList = !(shape.types ?? shape.values ?? shape.objects ?? shape.open ?? shape.separator);
    readers.set(name, { name, read: readFor(shape), item: isList ? shape.item : undefined });
  }
  return readers;
});

/**
 * The input for a query as most are: declared names with plain values. For any other it gives up, and the general way
 * reads it. That way has the same result for these, but is slower on the "eight filters" load.
 */
export function plainQueryInput(query: Query, plan: SchemaPlan): SchemaInput | undefined {
  const readers = readersOf(plan);
  const input: Record<string, unknown> = {};
  if (query.length > MAX_ITEMS) return undefined;
  for (const pair of query) {
    const [reader, text] = [readers.get(pair[0]), pair[1]];
    if (!reader || typeof text !== 'string' || text === '') return undefined;
    // V8 finds a member faster by the schema's own string than by one cut from the URL.
    const { name } = reader;
    const list = reader.item && ((input[name] ??= []) as unknown[]);
    const value = (list ? readFor(reader.item?.(list.length) ?? ANY) : reader.read)?.(text);
    if (value === undefined || (!list && input[name] !== undefined)) return undefined;
    if (list) list.push(value);
    else input[name] = value;
  }
  return { input, issues: [] };
}
