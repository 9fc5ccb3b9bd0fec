import { remembering } from '../../support/remembering';
import { isRecord, peek } from '../../support/values';
import { vendorOf, type Adapter, type Raw } from '../adapter';
import { NATIVE, UNDESCRIBED } from '../json-schema';
import { ANY, objectOf, scalar, tupleOf, unionOf, UNLEARNT, type Shape } from '../shape';
import { coercible, preprocessed, runZod, zodIssues, type Parser } from './zod-common';

/** The definition that Zod 4 documents for library authors, which its classic and mini flavours share. */
interface ZodNode extends Parser {
  readonly _zod: { readonly def: Definition; readonly values?: ReadonlySet<unknown> } & Raw;
}

type Definition = Readonly<
  Record<'innerType' | 'element' | 'valueType' | 'left' | 'right' | 'in' | 'out', ZodNode>
> & {
  readonly type: string;
  readonly coerce?: boolean;
  readonly defaultValue?: unknown;
  readonly format?: string;
  readonly checks?: readonly ZodNode[];
  readonly shape: Readonly<Record<string, ZodNode>>;
  readonly catchall?: ZodNode;
  readonly options: readonly ZodNode[];
  readonly items: readonly ZodNode[];
  readonly rest?: ZodNode | null;
  readonly getter: () => ZodNode;
  readonly transform: (input: unknown) => unknown;
};

function isInteger({ format, checks = [] }: Definition): boolean {
  return Boolean(format?.includes('int')) || checks.some((check) => isInteger(check._zod.def));
}

const zodShape = remembering(({ _zod: { def, values } }: ZodNode): Shape => {
  switch (def.type) {
    case 'string':
    case 'template_literal':
      return scalar('string');
    case 'number':
      return coercible(isInteger(def) ? 'int' : 'number', def.coerce);
    case 'bigint':
    case 'date':
      return coercible(def.type, def.coerce);
    case 'boolean':
      // Left to itself, `z.coerce.boolean()` would read the text "false" as true.
      return scalar('bool');
    case 'enum':
    case 'literal':
      return { values: [...(values ?? [])] };
    case 'null':
    case 'undefined':
    case 'never':
      return {};
    case 'array':
      return { item: () => zodShape(def.element) };
    case 'tuple':
      return tupleOf(def.items, def.rest, zodShape);
    case 'object': {
      const { catchall } = def;
      return objectOf(
        def.shape,
        zodShape,
        catchall && catchall._zod.def.type !== 'never' ? () => zodShape(catchall) : undefined,
      );
    }
    case 'record':
      return objectOf({}, zodShape, () => zodShape(def.valueType));
    case 'union':
      return unionOf(def.options.map(zodShape));
    case 'intersection':
      return unionOf([def.left, def.right].map(zodShape));
    case 'pipe':
      return def.in._zod.def.type === 'transform'
        ? preprocessed(zodShape(def.out), def.in._zod.def.transform)
        : zodShape(def.in);
    case 'lazy':
      return zodShape(def.getter());
    case 'default':
    case 'prefault':
      return { ...zodShape(def.innerType), defaultOf: () => def.defaultValue };
    case 'catch':
      return { ...zodShape(def.innerType), forgiving: true };
    case 'any':
    case 'unknown':
    case 'transform':
      return ANY;
    default:
      return Object.hasOwn(def, 'innerType') ? zodShape(def.innerType) : UNLEARNT;
  }
});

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

function hasOnlySyncParts(root: ZodNode): boolean {
  const parts = new Set([root]);
  for (const { _zod } of parts) {
    if (parts.size > MAX_PARTS) return false;
    const def: Raw = _zod.def;
    if (def.type !== undefined ? !SYNC_TYPES.has(def.type) : def.check === undefined) return false;
    if (def.check !== undefined && !SYNC_CHECKS.has(def.check)) return false;
    const children = [
      ...CHILDREN.flatMap((key) => def[key] ?? []),
      ...Object.values((def.shape ?? {}) as Record<string, unknown>),
    ];
    for (const child of children) parts.add(child as ZodNode);
  }
  return true;
}

/** Whether a Zod schema is certain never to wait, so that it can take Zod's much faster sync path. */
const isSync = remembering(hasOnlySyncParts);

/** The compiled schemas whose sync parsing has thrown, as it does where a rule returns a promise. */
const waiting = new WeakSet<ZodNode>();

/** `z.compile` has a fast path only for sync parsing. It takes no async function, but cannot see a plain one's promise. */
function run(schema: ZodNode, input: unknown): ReturnType<typeof runZod> {
  if (isSync(schema)) return runZod(schema, input, true);
  if (peek(peek(schema._zod, 'bag'), 'fallbackRun') && !waiting.has(schema)) {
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
  owns: (value) => isRecord(peek(peek(value, '_zod'), 'def')) && vendorOf(value) !== undefined,
  shapeOf: zodShape,
  run,
  issues: zodIssues,
  isOptional: ({ _zod }, side) => _zod[side === 'input' ? 'optin' : 'optout'] !== undefined,
  jsonSchemaOptions: () => ({
    unrepresentable: 'any',
    override({ zodSchema, jsonSchema }: { zodSchema: ZodNode; jsonSchema: Raw }): void {
      const { type } = zodSchema._zod.def;
      Object.assign(jsonSchema, NATIVE[type] ?? (OPAQUE.test(type) && { [UNDESCRIBED]: type }));
    },
  }),
};
