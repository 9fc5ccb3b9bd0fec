import { zodIssues } from '../../../core/library-errors/issues/zod';
import { isRecord, safeGet } from '../../../core/support/values';
import { vendorOf, type Adapter, type LibraryObject } from '../adapter';
import { UNDESCRIBED, withNative } from '../json-schema';
import { isOwnZodMessage, runZod, syncTest, zodShapeReader, type Parser, type ZodParts } from './zod-common';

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
  return [def, ...(def.checks ?? []).map(({ _zod }) => _zod.def)].filter(({ format }) =>
    format?.includes('int'),
  );
}

function partsOf({ _zod: { def, values } }: ZodNode): ZodParts<ZodNode> {
  if (def.type !== 'pipe') {
    const integers = integerParts(def);
    // Its members are getters, which a copy would run too early.
    return Object.create(def, {
      values: { value: values },
      isInteger: { value: integers.length > 0 },
      hasMessage: { value: [def, ...integers].some(({ error }) => error) },
    }) as Definition;
  }
  const { type, transform } = def.in._zod.def;
  return type === 'transform'
    ? { ...def, type: 'preprocess', transform, innerType: def.out }
    : { ...def, innerType: def.in };
}

const words = (text: string): ReadonlySet<unknown> => new Set(text.split(' '));

/** The kinds that await nothing of the app's. Any other kind, such as a refinement or a transform, may. */
const SYNC_TYPES = words(
  'string number bigint boolean date null undefined void any unknown never enum literal template_literal ' +
    'array tuple object record union intersection optional nullable nonoptional default prefault catch readonly pipe',
);
const SYNC_CHECKS = words(
  'less_than greater_than multiple_of number_format bigint_format min_length max_length length_equals ' +
    'string_format overwrite describe meta',
);

/** The members of a definition that hold other schemas or checks, but for an object's `shape`. */
const CHILDREN =
  'checks innerType element items rest catchall keyType valueType options left right in out'.split(' ');

function syncChildrenOf({ _zod }: ZodNode): ZodNode[] | undefined {
  const def = _zod.def as unknown as LibraryObject;
  const isSyncKind = def.type === undefined ? def.check !== undefined : SYNC_TYPES.has(def.type);
  const isSyncCheck = def.check === undefined || SYNC_CHECKS.has(def.check);
  // A codec is a pipe with a transform of its own.
  if (!isSyncKind || !isSyncCheck || def.transform) return undefined;
  return [
    ...CHILDREN.flatMap((key) => def[key] ?? []),
    ...Object.values((def.shape ?? {}) as Record<string, unknown>),
  ] as ZodNode[];
}

/** Sync parsing speeds up the "list of 200" load, and is the only kind for which `z.compile` has a fast path. */
const isSync = syncTest(syncChildrenOf);

const OPAQUE = /^(?:transform|custom|map|set|symbol|nan|function)$/;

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
    override({ zodSchema, jsonSchema }: { zodSchema: ZodNode; jsonSchema: Record<string, unknown> }): void {
      const { type } = zodSchema._zod.def;
      // `readonly()` freezes the output, but in OpenAPI it would tell clients not to send the property.
      if (side === 'input' && type === 'readonly' && !zodSchema.meta?.()?.readOnly)
        delete jsonSchema.readOnly;
      Object.assign(jsonSchema, OPAQUE.test(type) ? { [UNDESCRIBED]: type } : withNative(type, jsonSchema));
    },
  }),
};
