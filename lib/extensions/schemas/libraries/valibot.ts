import { valibotIssues } from '../../../core/library-errors/issues/valibot';
import { ANY, INSTANCE, scalar, unionOf, UNKNOWN_SHAPE, type Shape } from '../../../core/params/shape';
import { ignoreRejection, isThenable, memoize } from '../../../core/support/values';
import { objectOf, tupleOf, vendorOf, type Adapter, type LibraryObject } from '../adapter';
import { NATIVE } from '../json-schema';
import { standard } from './standard';

/** A Valibot schema is a plain object, whose members are public. */
interface ValibotNode {
  readonly type: string;
  readonly kind: string;
  readonly pipe?: readonly ValibotNode[];
  readonly wrapped?: ValibotNode;
  readonly default?: unknown;
  readonly message?: unknown;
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

function lazyShape({ getter }: ValibotNode, input?: unknown): Shape {
  try {
    const schema = getter(input);
    if (!isThenable(schema)) return valibotShape(schema);
    ignoreRejection(schema);
  } catch {
    // It picks its schema by the input, and has none for this one.
  }
  return UNKNOWN_SHAPE;
}

function plainShape(node: ValibotNode): Shape {
  const { type, wrapped, entries, items } = node;
  if (wrapped)
    return node.default === undefined
      ? valibotShape(wrapped)
      : { ...valibotShape(wrapped), defaultOf: () => node.default };
  if (entries) return objectOf(entries, valibotShape, restOf(node));
  if (items) return tupleOf(items, node.rest, valibotShape);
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
      return { ...lazyShape(node), resolve: (value) => lazyShape(node, value) };
    case 'instance':
    case 'custom':
      return INSTANCE;
    default:
      return type === 'any' || type === 'unknown' ? ANY : UNKNOWN_SHAPE;
  }
}

const valibotShape = /* @__PURE__ */ memoize((node: ValibotNode): Shape => {
  const hasMessage = [node, ...(node.pipe ?? []).filter(({ type }) => type.endsWith('integer'))].some(
    ({ message }) => message,
  );
  const shape = hasMessage ? { ...plainShape(node), hasMessage } : plainShape(node);
  return 'fallback' in node ? { ...shape, hasFallback: true } : shape;
});

const KEEPS_TYPE =
  /^(?:trim.*|to_(?:lower_case|upper_case|min_value|max_value)|normalize|brand|flavor|readonly|.*_items)$/;

export const valibot: Adapter<ValibotNode> = {
  name: 'valibot',
  owns: (value) => vendorOf(value) === 'valibot',
  // What its converter to JSON Schema returns is a Standard Schema, and no longer a node.
  shapeOf: (node, side) =>
    node.kind === 'schema' ? valibotShape(node) : standard.shapeOf(node as never, side),
  issues: valibotIssues,
  isOwnMessage: (message, { hasMessage = false }) =>
    hasMessage && !/^Invalid (?:type: Expected|(?:safe )?integer$)/.test(message),
  isOptional: (node, side) =>
    /^(?:optional|nullish)$/.test(node.type) && (side === 'input' || node.default === undefined),
  jsonSchemaOptions: (side) => ({
    overrideSchema: ({ valibotSchema: { type } }: { valibotSchema: ValibotNode }) =>
      NATIVE[type] && { ...NATIVE[type] },
    // Left to itself, the converter would give a transform's output the type of its input.
    overrideAction(context: { valibotAction: ValibotNode; jsonSchema: LibraryObject }): LibraryObject {
      const { kind, type } = context.valibotAction;
      if (side === 'input' || kind !== 'transformation' || KEEPS_TYPE.test(type)) return context.jsonSchema;
      throw new Error(`the output of a ${type} has no known type; end its pipe with a schema`);
    },
  }),
};
