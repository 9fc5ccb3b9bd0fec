import type { IssueReader } from '../../../core/library-errors/issues/reader';
import { valibotIssues } from '../../../core/library-errors/issues/valibot';
import { ANY, INSTANCE, scalar, UNKNOWN_SHAPE, type Shape } from '../../../core/params/shape';
import { ignoreRejection, isThenable, memoize } from '../../../core/support/values';
import { objectOf, tupleOf, vendorOf, type Adapter, type LibraryObject, type Side } from '../adapter';
import { FILE, fileTest, isFileClass, unionKeepingFiles } from '../files';
import { NATIVE } from '../json-schema';
import { standard } from './standard';

/** A Valibot schema is a plain object, whose properties are public. */
interface ValibotNode {
  readonly type: string;
  readonly kind: string;
  readonly pipe?: readonly ValibotNode[];
  readonly wrapped?: ValibotNode;
  readonly default?: unknown;
  readonly message?: unknown;
  readonly class?: unknown;
  readonly check: (value: unknown) => unknown;
  readonly requirement?: unknown;
  readonly literal?: unknown;
  readonly options: readonly unknown[];
  readonly entries?: Readonly<Record<string, ValibotNode>>;
  readonly item: ValibotNode;
  readonly items?: readonly ValibotNode[];
  readonly rest?: ValibotNode;
  readonly value: ValibotNode;
  readonly getter: (input: unknown) => ValibotNode;
}

const isIntegerCheck = ({ type }: ValibotNode): boolean => type.endsWith('integer');

/** Whether a pipe checks for an integer before its first transformation, so that the check is about the input. */
function isInteger({ pipe = [] }: ValibotNode): boolean {
  for (const step of pipe) {
    if (step.kind === 'transformation') return false;
    if (isIntegerCheck(step) || isInteger(step)) return true;
  }
  return false;
}

/** The shape of an object's undeclared properties, if it keeps them. */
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

/** The shape of `optional`, `nullable` and their like. */
function wrapperShape(wrapper: ValibotNode, wrapped: ValibotNode): Shape {
  const shape = valibotShape(wrapped);
  return wrapper.default === undefined ? shape : { ...shape, defaultOf: () => wrapper.default };
}

function shapeByType(node: ValibotNode): Shape {
  const { type, wrapped, entries, items } = node;
  if (wrapped) return wrapperShape(node, wrapped);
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
      return unionKeepingFiles((node.options as ValibotNode[]).map(valibotShape));
    case 'lazy':
      return { ...lazyShape(node), resolve: (value) => lazyShape(node, value) };
    case 'file':
    case 'blob':
      return FILE;
    case 'instance':
      return isFileClass(node.class) ? FILE : INSTANCE;
    case 'custom':
      return { ...INSTANCE, takesFile: fileTest(node.check) };
    case 'any':
    case 'unknown':
      return ANY;
    default:
      return UNKNOWN_SHAPE;
  }
}

/** Whether the app wrote a message for a value of the wrong type. */
function hasTypeMessage(node: ValibotNode): boolean {
  const integerChecks = (node.pipe ?? []).filter(isIntegerCheck);
  return [node, ...integerChecks].some(({ message }) => message);
}

const valibotShape = /* @__PURE__ */ memoize((node: ValibotNode): Shape => {
  let shape = shapeByType(node);
  if (hasTypeMessage(node)) shape = { ...shape, hasMessage: true };
  if ('fallback' in node) shape = { ...shape, hasFallback: true };
  return shape;
});

const STOCK_TYPE_MESSAGE = /^Invalid (?:type: Expected|(?:safe )?integer$)/;

/** The transformations whose output has the type of their input. */
const KEEPS_TYPE =
  /^(?:trim.*|to_(?:lower_case|upper_case|min_value|max_value)|normalize|brand|flavor|readonly|.*_items)$/;

function isOptional(node: ValibotNode, side: Side): boolean {
  if (node.type !== 'optional' && node.type !== 'nullish') return false;
  // A default fills the output in.
  return side === 'input' || node.default === undefined;
}

function nativeSchemaOf(node: ValibotNode): LibraryObject | undefined {
  const mayBeFile = ['blob', 'instance', 'custom'].includes(node.type);
  const native = NATIVE[mayBeFile && valibotShape(node).takesFile?.() ? 'file' : node.type];
  return native && { ...native };
}

function mediaTypeKeywords(types: readonly string[]): LibraryObject {
  const branches = types.map((contentMediaType) => ({ contentMediaType }));
  return branches.length === 1 ? { ...branches[0] } : { anyOf: branches };
}

/** Names the rule for a file's type as Zod's is named. Only a validator meets a file, so the core's reader lacks it. */
const issues: IssueReader = {
  ...valibotIssues,
  readIssue(issue, source) {
    const read = valibotIssues.readIssue(issue, source);
    if (issue.type !== 'mime_type') return read;
    return read.map((found) => (found.rule === 'invalid' ? { ...found, rule: 'not_included' } : found));
  },
};

export const valibot: Adapter<ValibotNode> = {
  name: 'valibot',
  owns: (value) => vendorOf(value) === 'valibot',
  // What its converter to JSON Schema returns is a Standard Schema, and no longer a node.
  shapeOf: (node, side) =>
    node.kind === 'schema' ? valibotShape(node) : standard.shapeOf(node as never, side),
  issues,
  isOwnMessage: (message, { hasMessage = false }) => hasMessage && !STOCK_TYPE_MESSAGE.test(message),
  isOptional,
  jsonSchemaOptions: (side) => ({
    overrideSchema: ({ valibotSchema }: { valibotSchema: ValibotNode }) => nativeSchemaOf(valibotSchema),
    // Left to itself, the converter would give a transform's output the type of its input.
    overrideAction(context: { valibotAction: ValibotNode; jsonSchema: LibraryObject }): LibraryObject {
      const { kind, type, requirement } = context.valibotAction;
      if (type === 'mime_type')
        return { ...context.jsonSchema, ...mediaTypeKeywords(requirement as string[]) };
      const mayChangeType = kind === 'transformation' && !KEEPS_TYPE.test(type);
      if (side === 'input' || !mayChangeType) return context.jsonSchema;
      throw new Error(`the output of a ${type} has no known type; end its pipe with a schema`);
    },
  }),
};
