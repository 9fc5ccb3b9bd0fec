import type { FieldIssue, ValidatorName } from '../../../core/errors/issues';
import { ANY, INSTANCE, scalar, unionOf, UNKNOWN_SHAPE, type Shape } from '../../../core/params/shape';
import { ignoreRejection, isThenable, memoize, type Path } from '../../../core/support/values';
import { objectOf, tupleOf, vendorOf, type Adapter, type IssueReader, type LibraryObject } from '../adapter';
import { readList, type IssueSource } from '../issue-budget';
import { NATIVE } from '../json-schema';
import { byBranch, fieldIssue, nearestBranch, pathOf, rulesFrom, unionRule } from '../read-issue';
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

const byType = rulesFrom({
  too_short: 'min_length min_size min_bytes min_entries min_graphemes min_words non_empty',
  too_long: 'max_length max_size max_bytes max_entries max_graphemes max_words empty',
  length_invalid:
    'length size bytes entries graphemes words not_length not_size not_bytes not_entries not_graphemes not_words',
  less_than_threshold: 'min_value',
  less_than_or_equal_to_threshold: 'gt_value',
  greater_than_threshold: 'max_value',
  greater_than_or_equal_to_threshold: 'lt_value',
  not_an_integer: 'integer safe_integer',
  multiple_of_invalid: 'multiple_of',
  included: 'not_value not_values',
  not_included: 'picklist enum literal value values variant',
  not_an_email_address: 'email rfc_email',
  invalid_format:
    'regex url uuid ulid cuid2 nanoid ip ipv4 ipv6 mac mac48 mac64 base64 decimal digits hexadecimal hex_color ' +
    'octal slug emoji hash imei bic isbn isrc domain_name credit_card starts_with ends_with includes excludes ' +
    'iso_date iso_date_time iso_date_time_second iso_time iso_time_second iso_timestamp iso_week',
});

function ruleOf({ type, issues }: LibraryObject): ValidatorName {
  return type === 'union' ? unionRule((issues ?? []) as LibraryObject[], ruleOf) : byType(type);
}

function readIssue(issue: LibraryObject, source: IssueSource, above: Path = []): FieldIssue[] {
  const [path, whole] = [[...above, ...pathOf(issue)], String(issue.message)];
  // Valibot words both a missing key and an unknown one this way.
  if (whole.startsWith('Invalid key: Expected')) {
    const missing = issue.input === undefined;
    return [
      { path, rule: missing ? 'required' : 'invalid', message: missing ? 'is required' : 'is not allowed' },
    ];
  }
  // A stock message ends with the value, which may be a password. The app's own stay whole.
  const message = whole.startsWith('Invalid ')
    ? whole.replace(/(?: but received |: Received ).*$/s, '')
    : whole;
  // A check that was forwarded to one field has the whole object as its input.
  const isMissing =
    issue.kind === 'validation' ? undefined : issue.input === undefined || issue.input === null;
  const read = fieldIssue(
    { path, rule: ruleOf(issue), message, isMissing, minimum: issue.requirement },
    source.input,
  );
  if (issue.type !== 'union') return [read];
  const mixed = readList((issue.issues ?? []) as LibraryObject[], source, (one) =>
    readIssue(one, source, path),
  );
  return nearestBranch(read, byBranch(mixed, read, source.shape));
}

const KEEPS_TYPE =
  /^(?:trim.*|to_(?:lower_case|upper_case|min_value|max_value)|normalize|brand|flavor|readonly|.*_items)$/;

export const valibotIssues: IssueReader = {
  ownsIssue: (issue) => 'kind' in issue && 'received' in issue,
  readIssue,
  issuesIn: ({ name, issues }) => name === 'ValiError' && issues,
};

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
