import { isRecord, memoize, safeGet } from '../../../core/support/values';
import { vendorOf, type Adapter, type LibraryObject, type Run } from '../adapter';
import { NATIVE, UNDESCRIBED } from '../json-schema';
import { isOwnZodMessage, runZod, zodIssues, zodShapeReader, type Parser, type ZodParts } from './zod-common';

/** The definition that Zod 4 documents for library authors, which its classic and mini flavours share. */
interface ZodNode extends Parser {
  readonly _zod: { readonly def: Definition; readonly values?: ReadonlySet<unknown> } & LibraryObject;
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
    'array tuple object record union intersection optional nullable nonoptional default prefault catch readonly',
);
const SYNC_CHECKS = words(
  'less_than greater_than multiple_of number_format bigint_format min_length max_length length_equals ' +
    'string_format overwrite describe meta',
);

/** The members of a definition that hold other schemas or checks, but for an object's `shape`. */
const CHILDREN = 'checks innerType element items rest catchall keyType valueType options left right'.split(
  ' ',
);

/** A recursive schema may make new schemas without end. */
const MAX_PARTS = 2000;

/** Whether a schema is certain never to wait. Zod's sync parsing speeds up the "list of 200" load. */
const isSync = memoize((root: ZodNode): boolean => {
  const parts = new Set([root]);
  for (const { _zod } of parts) {
    if (parts.size > MAX_PARTS) return false;
    const def = _zod.def as unknown as LibraryObject;
    if (def.type !== undefined ? !SYNC_TYPES.has(def.type) : def.check === undefined) return false;
    if (def.check !== undefined && !SYNC_CHECKS.has(def.check)) return false;
    const children = [
      ...CHILDREN.flatMap((key) => def[key] ?? []),
      ...Object.values((def.shape ?? {}) as Record<string, unknown>),
    ];
    for (const child of children) parts.add(child as ZodNode);
  }
  return true;
});

/** The compiled schemas whose sync parsing has thrown, as it does where a rule returns a promise. */
const waiting = new WeakSet<ZodNode>();

/** `z.compile` has a fast path only for sync parsing. It takes no async function, but cannot see a plain one's promise. */
function run(schema: ZodNode, input: unknown): Run {
  if (isSync(schema)) return runZod(schema, input, true);
  if (safeGet(safeGet(schema._zod, 'bag'), 'fallbackRun') && !waiting.has(schema)) {
    try {
      return runZod(schema, input, true);
    } catch {
      // A rule's own error is thrown again below.
      waiting.add(schema);
    }
  }
  return runZod(schema, input, false);
}

const OPAQUE = /^(?:transform|custom|map|set|symbol|nan|function)$/;

export const zod4: Adapter<ZodNode> = {
  name: 'zod',
  owns: (value) => isRecord(safeGet(safeGet(value, '_zod'), 'def')) && vendorOf(value) !== undefined,
  shapeOf: zodShapeReader(partsOf),
  run,
  issues: zodIssues,
  isOwnMessage: isOwnZodMessage,
  isOptional: ({ _zod }, side) => _zod[side === 'input' ? 'optin' : 'optout'] !== undefined,
  jsonSchemaOptions: () => ({
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }: { zodSchema: ZodNode; jsonSchema: LibraryObject }): void {
      const { type } = zodSchema._zod.def;
      Object.assign(jsonSchema, NATIVE[type] ?? (OPAQUE.test(type) && { [UNDESCRIBED]: type }));
    },
  }),
};
