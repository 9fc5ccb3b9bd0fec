import { remembering } from '../../support/remembering';
import { isThenable } from '../../support/values';
import { ANY, objectOf, scalar, unionOf, UNLEARNT, type Shape } from '../shape';

/** A Valibot schema is a plain object, whose members are public. */
export interface ValibotNode {
  readonly type: string;
  readonly kind: string;
  readonly pipe?: readonly ValibotNode[];
  readonly wrapped?: ValibotNode;
  readonly default?: unknown;
  readonly literal?: unknown;
  readonly options: readonly unknown[];
  readonly entries?: Readonly<Record<string, ValibotNode>>;
  readonly item: ValibotNode;
  readonly items?: readonly ValibotNode[];
  readonly rest?: ValibotNode;
  readonly value: ValibotNode;
  readonly getter: (input: unknown) => ValibotNode;
}

function isInteger({ pipe = [] }: ValibotNode): boolean {
  const transformAt = pipe.findIndex(({ kind }) => kind === 'transformation');
  return pipe
    .slice(0, transformAt < 0 ? undefined : transformAt)
    .some((step) => step.type.endsWith('integer') || isInteger(step));
}

function restOf({ type, rest }: ValibotNode): (() => Shape) | undefined {
  if (rest) return () => valibotShape(rest);
  return type.startsWith('loose') ? () => ANY : undefined;
}

function lazyShape({ getter }: ValibotNode): Shape {
  try {
    const schema = getter(undefined);
    if (!isThenable(schema)) return valibotShape(schema);
    schema.then(undefined, () => undefined);
  } catch {
    // It picks its schema by the input, which is not at hand yet.
  }
  return UNLEARNT;
}

function plainShape(node: ValibotNode): Shape {
  const { type, wrapped, entries, items } = node;
  if (wrapped)
    return node.default === undefined
      ? valibotShape(wrapped)
      : { ...valibotShape(wrapped), defaultOf: () => node.default };
  if (entries) return objectOf(entries, valibotShape, restOf(node));
  if (items)
    return { item: (index) => (items[index] ? valibotShape(items[index]) : (restOf(node)?.() ?? ANY)) };
  switch (type) {
    case 'string':
    case 'bigint':
    case 'date':
      return scalar(type);
    case 'number':
      return scalar(isInteger(node) ? 'int' : 'number');
    case 'boolean':
      return scalar('bool');
    case 'literal':
      return { values: [node.literal] };
    case 'picklist':
    case 'enum':
      return { values: node.options };
    case 'null':
    case 'undefined':
    case 'never':
      return {};
    case 'array':
      return { item: () => valibotShape(node.item) };
    case 'record':
      return objectOf({}, valibotShape, () => valibotShape(node.value));
    case 'union':
    case 'variant':
    case 'intersect':
      return unionOf((node.options as ValibotNode[]).map(valibotShape));
    case 'lazy':
      return lazyShape(node);
    default:
      return type === 'any' || type === 'unknown' ? ANY : UNLEARNT;
  }
}

export const valibotShape = remembering((node: ValibotNode): Shape =>
  'fallback' in node ? { ...plainShape(node), forgiving: true } : plainShape(node),
);
