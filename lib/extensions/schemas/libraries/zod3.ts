import { zodIssues } from '../../../core/library-errors/issues/zod';
import { isThenable, safeGet } from '../../../core/support/values';
import type { Adapter, Run, Side } from '../adapter';
import { runZod, syncTest, type Parser } from './zod-run';
import { isOwnZodMessage, zodShapeReader, type ZodParts } from './zod-shape';
import { standInMaker } from './zod3-guard';

/** Zod 3 keeps a schema's definition in `_def`. */
interface ZodNode extends Parser {
  readonly _def: Definition;
}

type Definition = Omit<ZodParts<ZodNode>, 'type' | 'shape' | 'values'> &
  Partial<Record<'in' | 'schema', ZodNode>> & {
    readonly typeName?: string;
    readonly type: ZodNode;
    readonly checks?: readonly { readonly kind: string; readonly message?: string }[];
    readonly errorMap?: unknown;
    readonly value: unknown;
    readonly values?: object;
    readonly unknownKeys?: string;
    readonly shape?: () => ZodParts<ZodNode>['shape'];
    readonly effect?: Effect;
  };

interface Effect {
  readonly type: string;
  readonly transform: ZodParts<ZodNode>['transform'];
  readonly refinement?: (value: unknown, context: object) => unknown;
}

/** Whether a refinement accepts a value. For an async one, the result is its promise. */
function passesRefinement(effect: Effect | undefined, value: unknown): unknown {
  const issues: unknown[] = [];
  const result = effect?.refinement?.(value, { path: [], addIssue: (issue: unknown) => issues.push(issue) });
  return isThenable(result) ? result : issues.length === 0;
}

/** The kind of a schema, under the name that Zod 4 has for it. */
function typeOf({ typeName, effect, schema }: Definition): string {
  if (effect?.type === 'preprocess') return 'preprocess';
  // This is what `z.custom` and `z.instanceof` are made of.
  if (effect?.type === 'refinement' && schema?._def.typeName === 'ZodAny') return 'refined any';
  // A class of the app's own may have no name for its kind.
  return (typeName ?? '').replace(/^Zod(?:Native|Discriminated)?/, '').toLowerCase();
}

function partsOf({ _def: def }: ZodNode): ZodParts<ZodNode> {
  const type = typeOf(def);
  const integerCheck = def.checks?.find(({ kind }) => kind === 'int');
  return {
    ...def,
    type,
    innerType: type === 'branded' ? def.type : (def.innerType ?? def.in ?? def.schema),
    element: def.type,
    getDefault: def.defaultValue as () => unknown,
    isInteger: integerCheck !== undefined,
    hasMessage: Boolean(def.errorMap ?? integerCheck?.message),
    isLoose: def.unknownKeys === 'passthrough',
    values: def.values ? Object.values(def.values) : [def.value],
    shape: def.shape?.() ?? {},
    fn: (value) => passesRefinement(def.effect, value),
    transform: def.effect?.transform ?? def.transform,
  };
}

/** The kinds that await nothing of the app's. A refinement and a transform are of another kind, `ZodEffects`. */
const SYNC_TYPES = new Set(
  (
    'string number bigint boolean date null undefined void any unknown never enum literal array tuple object record ' +
    'union intersection optional nullable default catch readonly branded pipeline lazy'
  ).split(' '),
);

const OTHER_STOCK_TYPES = new Set(['effects', 'preprocess', 'refined any', 'map', 'set', 'promise']);

/** Whether a schema's class is one of Zod's own. Those have a known kind, and extend `ZodType` directly. */
function isStock(node: ZodNode): boolean {
  const parentClass = Object.getPrototypeOf(Object.getPrototypeOf(node) ?? {}) as object | null;
  if (!parentClass || !Object.hasOwn(parentClass, 'safeParseAsync')) return false;
  const type = typeOf(node._def);
  return SYNC_TYPES.has(type) || OTHER_STOCK_TYPES.has(type);
}

/** The properties of a definition that hold other schemas, but for an object's `shape` and a lazy schema's `getter`. */
const CHILDREN = 'innerType type items rest catchall keyType valueType options left right in out'.split(' ');

/** The schemas inside a schema, or nothing if it may itself wait for a promise. */
function syncChildrenOf(node: ZodNode): ZodNode[] | undefined {
  const def = node._def;
  const type = typeOf(def);
  if (!SYNC_TYPES.has(type) || !isStock(node)) return undefined;
  if (type === 'lazy') return [def.getter()];
  const children = CHILDREN.flatMap((key) => safeGet(def, key) ?? []) as ZodNode[];
  // Before 3.20, a discriminated union keeps its options in a Map.
  if (!children.every((child) => '_def' in child)) return undefined;
  return [...children, ...Object.values(def.shape?.() ?? {})];
}

/** Async parsing makes a promise for every value, which takes several times the time and memory. */
const isSync = syncTest(syncChildrenOf);

/** A lazy schema may make a new schema for every value, so the test of each part does not look behind one. */
const neverWaits = syncTest((node: ZodNode) =>
  typeOf(node._def) === 'lazy' ? undefined : syncChildrenOf(node),
);

const standInFor = standInMaker({ neverWaits, isStock });

/** Zod binds its methods to each schema. One that the app has put in such a method's place is called as it is. */
function hasStockParser(schema: ZodNode): boolean {
  return isStock(schema) && schema.safeParseAsync?.name === 'bound safeParseAsync';
}

function run(schema: ZodNode, input: unknown): Run {
  if (!hasStockParser(schema)) return runZod(schema, input, false);
  if (isSync(schema)) return runZod(schema, input, true);
  const ofClass = Object.getPrototypeOf(schema) as Parser;
  return runZod({ safeParseAsync: ofClass.safeParseAsync?.bind(standInFor(schema)) }, input, false);
}

function isOptional({ _def: { typeName = '' } }: ZodNode, side: Side): boolean {
  // A default fills the output in.
  if (typeName === 'ZodDefault') return side === 'input';
  return ['ZodOptional', 'ZodVoid', 'ZodUndefined'].includes(typeName);
}

export const zod3: Adapter<ZodNode> = {
  name: 'zod',
  owns: (value) => String(safeGet(safeGet(value, '_def'), 'typeName')).startsWith('Zod'),
  shapeOf: zodShapeReader(partsOf),
  run,
  issues: zodIssues,
  isOwnMessage: isOwnZodMessage,
  isOptional,
};
