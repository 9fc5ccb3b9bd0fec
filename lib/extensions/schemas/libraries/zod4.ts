import { zodIssues } from '../../../core/library-errors/issues/zod';
import { isRecord, safeGet } from '../../../core/support/values';
import { vendorOf, type Adapter, type LibraryObject, type Side } from '../adapter';
import { fileTest } from '../files';
import { UNDESCRIBED, withNative } from '../json-schema';
import { runZod, syncTest, type Parser } from './zod-run';
import { isOwnZodMessage, zodShapeReader, type ZodParts } from './zod-shape';

/** The definition that Zod 4 documents for library authors, which its classic and mini flavours share. */
interface ZodNode extends Parser {
  readonly _zod: { readonly def: Definition; readonly values?: ReadonlySet<unknown> } & LibraryObject;
  meta?(): LibraryObject | undefined;
}

type Definition = ZodParts<ZodNode> &
  Readonly<Record<'in' | 'out', ZodNode>> & {
    readonly format?: string;
    readonly error?: unknown;
    readonly checks?: readonly ZodNode[];
  };

/** The definitions that make a number an integer: its own, or those of its checks. */
function integerParts(def: Definition): Definition[] {
  const checks = (def.checks ?? []).map((check) => check._zod.def);
  return [def, ...checks].filter(({ format }) => format?.includes('int'));
}

/** A pipe takes what its first schema takes. If that is a transform, the pipe was made by `z.preprocess`. */
function pipeParts(def: Definition): ZodParts<ZodNode> {
  const { type, transform } = def.in._zod.def;
  if (type === 'transform') return { ...def, type: 'preprocess', transform, innerType: def.out };
  return { ...def, innerType: def.in };
}

function partsOf({ _zod: { def, values } }: ZodNode): ZodParts<ZodNode> {
  if (def.type === 'pipe') return pipeParts(def);
  const integers = integerParts(def);
  // The definition is inherited from and not copied, since a copy would run its getters too early.
  return Object.create(def, {
    values: { value: values },
    isInteger: { value: integers.length > 0 },
    hasMessage: { value: [def, ...integers].some(({ error }) => error) },
  }) as Definition;
}

const words = (list: string): ReadonlySet<unknown> => new Set(list.split(' '));

/** The kinds that await nothing of the app's. Any other kind, such as a refinement or a transform, may. */
const SYNC_TYPES = words(
  'string number bigint boolean date null undefined void any unknown never enum literal template_literal ' +
    'array tuple object record union intersection optional nullable nonoptional default prefault catch readonly pipe',
);
const SYNC_CHECKS = words(
  'less_than greater_than multiple_of number_format bigint_format min_length max_length length_equals ' +
    'string_format overwrite describe meta',
);

/** The properties of a definition that hold other schemas or checks, but for an object's `shape`. */
const CHILDREN =
  'checks innerType element items rest catchall keyType valueType options left right in out'.split(' ');

/** The schemas inside a schema, or nothing if it may itself wait for a promise. */
function syncChildrenOf({ _zod }: ZodNode): ZodNode[] | undefined {
  const def = _zod.def as unknown as LibraryObject;
  const isSyncKind = def.type === undefined ? def.check !== undefined : SYNC_TYPES.has(def.type);
  const isSyncCheck = def.check === undefined || SYNC_CHECKS.has(def.check);
  if (!isSyncKind || !isSyncCheck) return undefined;
  // A codec is a pipe with a transform of its own.
  if (def.transform) return undefined;
  return [
    ...CHILDREN.flatMap((key) => def[key] ?? []),
    ...Object.values((def.shape ?? {}) as Record<string, unknown>),
  ] as ZodNode[];
}

/** Sync parsing speeds up the "list of 200" load, and is the only kind for which `z.compile` has a fast path. */
const isSync = syncTest(syncChildrenOf);

/** The kinds that JSON Schema cannot describe. */
const OPAQUE = /^(?:transform|custom|map|set|symbol|nan|function)$/;

/** What Zod's converter hands to its `override` option, for each part of a schema. */
interface ConvertedNode {
  readonly zodSchema: ZodNode;
  readonly jsonSchema: Record<string, unknown>;
}

/** Changes the JSON Schema of one part in place, as Zod expects. */
function correctJsonSchema(zodSchema: ZodNode, jsonSchema: Record<string, unknown>, side: Side): void {
  const { def } = zodSchema._zod;
  const type = def.type === 'custom' && fileTest(def.fn)() ? 'file' : def.type;
  // `readonly()` freezes the output, but in OpenAPI it would tell clients not to send the property.
  const isOnlyFrozen = type === 'readonly' && !zodSchema.meta?.()?.readOnly;
  if (side === 'input' && isOnlyFrozen) delete jsonSchema.readOnly;
  Object.assign(jsonSchema, OPAQUE.test(type) ? { [UNDESCRIBED]: type } : withNative(type, jsonSchema));
}

export const zod4: Adapter<ZodNode> = {
  name: 'zod',
  owns: (value) => isRecord(safeGet(safeGet(value, '_zod'), 'def')) && vendorOf(value) !== undefined,
  shapeOf: zodShapeReader(partsOf),
  run: (schema, input) => runZod(schema, input, isSync(schema)),
  issues: zodIssues,
  isOwnMessage: isOwnZodMessage,
  isOptional: ({ _zod }, side) => _zod[side === 'input' ? 'optin' : 'optout'] !== undefined,
  jsonSchemaOptions: (side) => ({
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }: ConvertedNode): void {
      correctJsonSchema(zodSchema, jsonSchema, side);
    },
  }),
};
